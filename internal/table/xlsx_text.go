package table

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// readTexts reads the texts that cells refer to by number.
func (w *workbook) readTexts(name string) error {
	var text richText
	return w.scan(name, func(token xml.Token) error {
		text.visit(token)
		if end, ok := token.(xml.EndElement); ok && end.Name.Local == "si" {
			w.texts = append(w.texts, text.take())
		}
		if len(w.texts) > MaxCells {
			return errNoWorkbook
		}
		return nil
	})
}

// richText joins the runs of a text, and skips its phonetic guides.
type richText struct {
	runs             []byte
	inRun, inReading bool
}

func (r *richText) visit(token xml.Token) {
	switch t := token.(type) {
	case xml.StartElement:
		r.inRun = t.Name.Local == "t"
		r.inReading = r.inReading || t.Name.Local == "rPh"
	case xml.EndElement:
		r.inRun = false
		r.inReading = r.inReading && t.Name.Local != "rPh"
	case xml.CharData:
		if r.inRun && !r.inReading {
			r.runs = append(r.runs, t...)
		}
	}
}

func (r *richText) take() string {
	text := unescapeCharacters(string(r.runs))
	r.runs = r.runs[:0]
	return text
}

// characterEscapes matches characters spelt by their UTF-16 code, as in _x000D_.
var characterEscapes = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

func unescapeCharacters(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return characterEscapes.ReplaceAllStringFunc(text, func(escapes string) string {
		var units []uint16
		for ; escapes != ""; escapes = escapes[len("_x0000_"):] {
			unit, _ := strconv.ParseUint(escapes[2:6], 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}
