package xlsx_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/format"
	_ "github.com/dovetail/dovetail/format/xlsx"
)

const (
	relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	mainSpace = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	linkSpace = `xmlns="http://schemas.openxmlformats.org/package/2006/relationships"`
)

// The styles of a test workbook, by their index.
const styles = `<styleSheet ` + mainSpace + `><numFmts>
	<numFmt numFmtId="164" formatCode="[h]:mm;@"/><numFmt numFmtId="165" formatCode="0000"/>
	<numFmt numFmtId="166" formatCode="[Red]0.0 &quot;hours&quot;\h"/><numFmt numFmtId="167" formatCode="[$-409]dd/mm/yyyy hh:mm"/></numFmts>
	<cellXfs><xf numFmtId="0"/><xf numFmtId="20"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166"/><xf numFmtId="167"/><xf numFmtId="14"/></cellXfs>
	</styleSheet>`

const (
	timeStyle = 1 + iota
	elapsedStyle
	zerosStyle
	wordStyle
	dateTimeStyle
	dateStyle
)

// parts makes a workbook's parts from the XML inside its sheets. They are
// called S1, S2 and so on, and one that starts with <!--hidden--> is hidden.
func parts(sheets ...string) map[string]string {
	all := map[string]string{
		"_rels/.rels":   `<Relationships ` + linkSpace + `><Relationship Id="r" Type="` + relations + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/styles.xml": styles,
		"xl/sharedStrings.xml": `<sst><si><t>first</t></si><si/>` +
			`<si><r><rPr><b/></rPr><t>T&#252;r</t></r><r><t>blech_x0021_ </t></r><rPh><t>hint</t></rPh></si></sst>`,
	}
	list, links := "", `<Relationship Id="s" Type="`+relations+`/sharedStrings" Target="sharedStrings.xml"/>`
	for i, content := range sheets {
		state := "visible"
		if strings.HasPrefix(content, "<!--hidden-->") {
			state = "hidden"
		}
		list += fmt.Sprintf(`<sheet name="S%d" sheetId="%[1]d" r:id="r%[1]d" state=%q/>`, i+1, state)
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="%s/worksheet" Target="/xl/worksheets/sheet%[1]d.xml"/>`, i+1, relations)
		all[fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)] = `<worksheet ` + mainSpace + `>` + content + `</worksheet>`
	}
	all["xl/workbook.xml"] = `<workbook ` + mainSpace + ` xmlns:r="` + relations + `"><sheets>` + list + `</sheets></workbook>`
	all["xl/_rels/workbook.xml.rels"] = `<Relationships ` + linkSpace + `>` + links + `</Relationships>`
	return all
}

func pack(t testing.TB, parts map[string]string) []byte {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		require.NoError(t, err)
		_, err = io.WriteString(w, parts[name])
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return data.Bytes()
}

func text(s string) string { return `<c t="inlineStr"><is><t>` + s + `</t></is></c>` }

func styled(style int, value string) string {
	return fmt.Sprintf(`<c s="%d"><v>%s</v></c>`, style, value)
}

func number(value string) string { return styled(0, value) }

func row(cells ...string) string { return "<row>" + strings.Join(cells, "") + "</row>" }

// jobs is a sheet with the rows below the three usual headings.
func jobs(rows ...string) string {
	return "<sheetData>" + row(text("job"), text("setup"), text("processing")) + strings.Join(rows, "") + "</sheetData>"
}

func read(t testing.TB, data []byte, sheet string) (*format.Document, error) {
	t.Helper()
	return format.Read(t.Context(), bytes.NewReader(data), "jobs.xlsx", format.Options{Machines: "3", Sheet: sheet})
}

// times lists each job as name, setup and processing in the file's unit.
func times(doc *format.Document) string {
	var list []string
	for _, job := range doc.Instance.Jobs {
		list = append(list, job.Name+" "+doc.Scale.Format(job.Setup)+" "+doc.Scale.Format(job.Processing))
	}
	return strings.TrimSpace(strings.Join(list, ", ") + " " + doc.Scale.Unit)
}
