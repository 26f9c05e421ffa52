package table

import (
	"regexp"
	"strings"
)

// readFormats notes which styles show a number as a percentage or a date.
func (w *workbook) readFormats(name string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := w.unmarshal(name, &styles); err != nil {
		return err
	}
	custom := map[int]cellKind{}
	for _, f := range styles.Custom {
		custom[f.ID] = customFormat(f.Code)
	}
	for _, f := range styles.Cells {
		kind, ok := custom[f.ID]
		if !ok {
			kind = builtInFormat(f.ID)
		}
		w.formats = append(w.formats, kind)
	}
	return nil
}

// builtInFormat follows the table in ECMA-376 part 1, 18.8.30.
func builtInFormat(id int) cellKind {
	switch {
	case id == 9, id == 10, id == 67, id == 68:
		return percentCell
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 45 <= id && id <= 47, 50 <= id && id <= 58:
		return dateCell
	}
	return numberCell
}

// formatLiterals matches what a number format shows as it is, or uses as a colour or a condition.
var formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)

func customFormat(code string) cellKind {
	code = strings.ToLower(formatLiterals.ReplaceAllString(code, ""))
	switch {
	case strings.Contains(code, "%"):
		return percentCell
	case strings.ContainsAny(code, "dmyhs") && (!strings.ContainsAny(code, "0#") || strings.Contains(code, ":")):
		return dateCell
	}
	return numberCell
}
