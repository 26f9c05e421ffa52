package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// workbook reads an .xlsx file (ECMA-376). We stream it ourselves because a
// cell's type, number format and formula are needed together with its value,
// and because memory must stay bounded whatever the file claims.
type workbook struct {
	parts   map[string]*zip.File // by lower-case path
	texts   []string             // shared by the sheets
	formats []cellKind           // of a number, by style
	epoch   bool                 // dates count from 1904
	stale   bool                 // its writer asks for every formula to be calculated
}

type workbookPart struct {
	Properties struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []struct {
		Name string `xml:"name,attr"`
		Link string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Calculation struct {
		OnLoad bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
}

// link is a relationship from one part of the file to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

var errNoWorkbook = errors.New("this is not an .xlsx workbook, or it is damaged; save it again as .xlsx")

// addWorksheets lists the sheets of a workbook, to be read on demand.
func (b *Book) addWorksheets(data []byte) error {
	w, err := unpack(data)
	if err != nil {
		return err
	}
	main, links, err := w.readMain()
	if err != nil {
		return errNoWorkbook
	}
	targets := map[string]string{}
	for _, l := range links {
		if path.Base(l.Type) == "worksheet" {
			targets[l.ID] = l.Target
		}
	}
	if len(main.Sheets) > maxSheets {
		return fmt.Errorf("more than %d sheets, which is the limit", maxSheets)
	}
	for _, sheet := range main.Sheets {
		target, ok := targets[sheet.Link]
		if !ok {
			continue // a chart
		}
		name := unescapeCharacters(sheet.Name)
		file := b.path + " [" + shorten(name) + "]"
		read := func(Schema) ([]record, byte, bool) {
			records, err := w.readSheet(target)
			if err != nil {
				b.report.Errorf(Issue{File: file}, "%v", err)
			}
			return records, 0, err == nil
		}
		b.entries = append(b.entries, entry{name: name, file: file, read: read})
	}
	return nil
}

// unpack checks the sizes that the archive declares. archive/zip refuses a
// part that turns out longer than declared.
func unpack(data []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errNoWorkbook
	}
	w := &workbook{parts: map[string]*zip.File{}}
	var size uint64
	for _, part := range archive.File {
		size += min(part.UncompressedSize64, MaxUnpackedSize+1)
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	switch {
	case size > MaxUnpackedSize:
		return nil, fmt.Errorf("the workbook unpacks to more than %d MB, which is the limit", MaxUnpackedSize>>20)
	case size > smallWorkbook && size > maxCompression*uint64(len(data)):
		return nil, fmt.Errorf("the workbook unpacks to more than %d times its size, which is the limit", maxCompression)
	}
	return w, nil
}

// readMain reads the list of sheets, and the texts and styles that they share.
func (w *workbook) readMain() (main workbookPart, links []link, err error) {
	if links, err = w.links(""); err != nil {
		return main, nil, err
	}
	name := targetOf(links, "officeDocument")
	if err = w.unmarshal(name, &main); err != nil {
		return main, nil, err
	}
	w.epoch, w.stale = main.Properties.Date1904, main.Calculation.OnLoad
	if links, err = w.links(name); err != nil {
		return main, nil, err
	}
	if name := targetOf(links, "sharedStrings"); name != "" {
		err = w.readTexts(name)
	}
	if name := targetOf(links, "styles"); name != "" && err == nil {
		err = w.readFormats(name)
	}
	return main, links, err
}

// links returns a part's relationships, with their targets as full paths.
func (w *workbook) links(part string) ([]link, error) {
	folder, base := path.Split(part)
	var list struct {
		Links []link `xml:"Relationship"`
	}
	err := w.unmarshal(folder+"_rels/"+base+".rels", &list)
	for i, l := range list.Links {
		if !path.IsAbs(l.Target) {
			l.Target = path.Join(folder, l.Target)
		}
		list.Links[i].Target = strings.TrimPrefix(l.Target, "/")
	}
	return list.Links, err
}

func targetOf(links []link, kind string) string {
	for _, l := range links {
		if path.Base(l.Type) == kind {
			return l.Target
		}
	}
	return ""
}

func (w *workbook) open(name string) (io.ReadCloser, error) {
	part := w.parts[strings.ToLower(name)]
	if part == nil {
		return nil, errNoWorkbook
	}
	return part.Open()
}

// unmarshal decodes one of the small parts.
func (w *workbook) unmarshal(name string, into any) error {
	part, err := w.open(name)
	if err != nil {
		return err
	}
	defer part.Close()
	return xml.NewDecoder(io.LimitReader(part, smallWorkbook)).Decode(into)
}

// scan passes the tokens of one of the large parts to visit.
func (w *workbook) scan(name string, visit func(xml.Token) error) error {
	part, err := w.open(name)
	if err != nil {
		return errNoWorkbook
	}
	defer part.Close()
	decoder := xml.NewDecoder(part)
	for depth := 0; ; {
		token, err := decoder.RawToken()
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
		switch {
		case err == io.EOF && depth == 0:
			return nil
		case err != nil:
			return errNoWorkbook
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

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
