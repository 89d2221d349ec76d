package xlsx

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/dovetail/dovetail/format/internal/sheet"
)

// Limits that keep the memory for a workbook near its unpacked size.
const (
	// maxStructure caps each part that excelize turns into a tree.
	maxStructure = 16 << 20
	maxParts     = 10_000
	maxSheets    = 1_000
	maxStrings   = 10_000_000
)

var errNoSheet = errors.New("this is a zip archive, but no .xlsx workbook with a sheet")

// book is an open workbook. Excelize unpacks it and knows its sheets and styles.
// The cells are read from the XML as a stream: excelize's own stream tells
// neither types nor styles and ends in silence at damage, and its other way
// holds a whole sheet in many times its size.
type book struct {
	ctx  context.Context
	file *excelize.File
	// maxText caps the text of a sheet's cells, which may all share one string.
	maxText int64
	strings []string
	formats map[int]numberFormat
}

func read(ctx context.Context, data []byte, maxUnpacked int64) (sheets []sheet.Sheet, err error) {
	defer func() {
		// Excelize indexes some of its tables by unchecked numbers from the file.
		if r := recover(); r != nil {
			sheets, err = nil, damaged(fmt.Errorf("%v", r))
		}
	}()
	archive, err := checkArchive(data, maxUnpacked)
	if err != nil {
		return nil, err
	}
	needed, err := neededParts(archive)
	if err != nil {
		return nil, err
	}
	// With both limits equal, nothing is unpacked into a temporary file.
	file, err := excelize.OpenReader(needed, excelize.Options{UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, damaged(err)
	}
	b := &book{ctx: ctx, file: file, maxText: maxUnpacked}
	b.readFormats()
	return b.sheets()
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or cut off (%q)", err.Error()[:min(len(err.Error()), 200)])
}

// checkArchive judges by the sizes in the archive's directory, before anything
// is unpacked. The zip reader fails on a part that is larger than it says.
func checkArchive(data []byte, maxUnpacked int64) (*zip.Reader, error) {
	const directoryEntry = "PK\x01\x02"
	if bytes.Count(data, []byte(directoryEntry)) > maxParts {
		return nil, fmt.Errorf("the workbook has more than %d parts, which is the limit", maxParts)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	room, packed := uint64(maxUnpacked), uint64(0)
	for _, part := range archive.File {
		if packed += min(part.CompressedSize64, uint64(len(data))); packed > uint64(len(data)) {
			return nil, damaged(errors.New("its parts overlap"))
		}
		if part.UncompressedSize64 > room {
			return nil, fmt.Errorf("unpacked, the workbook is larger than the limit of %d MiB", maxUnpacked>>20)
		}
		room -= part.UncompressedSize64
	}
	return archive, nil
}

// neededParts is the archive without pictures and the like, which excelize would
// unpack, and without the order of formulas, which it would turn into a tree.
func neededParts(archive *zip.Reader) (*bytes.Buffer, error) {
	var data bytes.Buffer
	needed, hasWorkbook := zip.NewWriter(&data), false
	for _, part := range archive.File {
		name := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))
		isStructure := strings.Contains(name, "workbook") || strings.Contains(name, "styles") || name == "_rels/.rels"
		switch {
		case name == "mimetype" || name == "xl/workbook.bin":
			return nil, errors.New("this is an .ods or .xlsb workbook; save it as .xlsx")
		case isStructure && part.UncompressedSize64 > maxStructure:
			return nil, fmt.Errorf("the workbook's part %q is larger than the limit of %d MiB", path.Base(name), maxStructure>>20)
		case isStructure || path.Ext(name) == ".xml" && !strings.Contains(name, "calcchain") && !strings.Contains(name, "theme"):
			hasWorkbook = hasWorkbook || strings.Contains(name, "workbook")
			if err := needed.Copy(part); err != nil {
				return nil, damaged(err)
			}
		}
	}
	if !hasWorkbook {
		return nil, errNoSheet
	}
	return &data, needed.Close()
}

// part is nil if the workbook has none of that name.
func (b *book) part(name string) []byte {
	content, _ := b.file.Pkg.Load(name)
	data, _ := content.([]byte)
	return data
}

// link leads from one part to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// links reads those of a part, or of the whole package for "".
func (b *book) links(from string) []link {
	var list struct {
		Links []link `xml:"Relationship"`
	}
	folder, name := path.Split(from)
	if xml.Unmarshal(b.part(folder+"_rels/"+name+".rels"), &list) != nil {
		return nil
	}
	for i := range list.Links {
		target, isAbsolute := strings.CutPrefix(strings.ReplaceAll(list.Links[i].Target, `\`, "/"), "/")
		if !isAbsolute {
			target = path.Join(folder, target)
		}
		list.Links[i].Target = target
	}
	return list.Links
}

func (b *book) sheets() (sheets []sheet.Sheet, err error) {
	var main, shared string
	for _, l := range b.links("") {
		if strings.HasSuffix(l.Type, "/officeDocument") {
			main = l.Target
		}
	}
	parts := map[string]string{}
	for _, l := range b.links(main) {
		if strings.HasSuffix(l.Type, "/sharedStrings") {
			shared = l.Target
		} else if strings.HasSuffix(l.Type, "/worksheet") {
			parts[l.ID] = l.Target
		}
	}
	for _, s := range b.file.WorkBook.Sheets.Sheet {
		if name, ok := parts[s.ID]; ok {
			sheets = append(sheets, sheet.Sheet{Name: s.Name, Hidden: s.State != "" && s.State != "visible", Rows: b.rows(b.part(name))})
			delete(parts, s.ID)
		}
	}
	switch {
	case len(sheets) == 0:
		return nil, errNoSheet
	case len(sheets) > maxSheets:
		return nil, fmt.Errorf("the workbook has more than %d sheets, which is the limit", maxSheets)
	}
	if strings.EqualFold(shared, "xl/sharedStrings.xml") {
		shared = "xl/sharedStrings.xml" // excelize files it under this spelling
	}
	return sheets, b.readStrings(b.part(shared))
}

func (b *book) readStrings(data []byte) error {
	if data == nil {
		return nil
	}
	x := newTokens(b.ctx, data)
	for x.enter("si", "sst") {
		if len(b.strings) == maxStrings {
			return fmt.Errorf("the workbook has more than %d different texts, which is the limit", maxStrings)
		}
		b.strings = append(b.strings, x.richText("si"))
	}
	return x.err
}
