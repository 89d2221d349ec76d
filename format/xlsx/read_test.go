package xlsx_test

import (
	"archive/zip"
	"bytes"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/format"
)

var jobA = row(text("a"), number("1"), number("2"))

func TestCells(t *testing.T) {
	for _, c := range []struct{ rows, want, warning string }{
		{row(text("a"), number("0.30000000000000004"), number("2.9999999999999996")), "a 0.3 3", ""},
		{row(text("a"), number("1.25"), number("1.25E+3")), "a 1.25 1250", ""},
		{row(text("a"), text(" 1,5 "), styled(wordStyle, "2")), "a 1.5 2", ""},
		{row(text("a"), styled(timeStyle, "1.3888888888888888E-2"), styled(elapsedStyle, "1.0833333333333333")), "a 20 1560 min", ""},
		{row(text("a"), styled(timeStyle, "0.000347"), styled(dateTimeStyle, "0.0625")), "a 0.5 90 min", ""},
		{row(text("a"), `<c t="d"><v>00:20:00</v></c>`, `<c t="d"><v>PT1H30M</v></c>`), "a 20 90 min", ""},
		{row(styled(zerosStyle, "42"), number("1"), number("2")), "0042 1 2", ""},
		{row(number("4.0123456789E+12"), number("1"), number("2")), "4012345678900 1 2", ""},
		{row(`<c t="s"><v>2</v></c>`, `<c><f>1+0</f><v>1</v></c>`, number("2")), "Türblech! 1 2", ""},
		{row(`<c t="str"><f>"a"</f><v>a</v></c>`, `<c t="str"><f>""</f><v></v></c>`, number("2")), "a 0 2", "this setup is empty"},
		{`<row r="7" hidden="1"><c r="A7" t="b"><v>1</v></c><c r="B7"><v>1</v></c><c r="C7"><v>2</v></c></row>`, "TRUE 1 2", "row 7: this row is hidden"},
		{jobA + row(text("b"), number("1"), number("2")) + row(text("All"), number("2"), `<c><f>SUM(C2:C3)</f><v>4</v></c>`), "a 1 2, b 1 2", "is a totals row"},
		{jobA + row(text("All"), `<c/>`, `<c><f>SUM($C$2:C2)</f><v/></c>`), "a 1 2", "is a totals row"},
	} {
		t.Run(c.want, func(t *testing.T) {
			doc, err := read(t, pack(t, parts(jobs(c.rows))), "")
			require.NoError(t, err)
			require.Equal(t, c.want, times(doc))
			require.Equal(t, c.warning == "", len(doc.Warnings) == 0, doc.Warnings)
			require.Contains(t, strings.Join(doc.Warnings, "\n"), c.warning)
		})
	}
}

func TestFaults(t *testing.T) {
	processing := func(cell string) string { return jobs(row(text("a"), number("1"), cell)) }
	for _, c := range [][2]string{
		{processing(`<c t="e"><v>#N/A</v></c>`), `jobs.xlsx: sheet "S1", row 2, column 3 (C): processing is the error "#N/A"`},
		{processing(`<c><f>B2*2</f></c>`), `processing is the formula "=B2*2", whose value the file does not hold`},
		{processing(styled(dateStyle, "46000")), `processing "2025-12-09" is a date`},
		{processing(styled(timeStyle, "46000.5")), `processing "2025-12-09 12:00:00" is a date`},
		{processing(`<c t="d"><v>2025-12-09T12:00:00Z</v></c>`), "is a date"},
		{processing(styled(timeStyle, "-0.5")), `"-12:00" is negative`},
		{processing(number("0.33333333333333331")), "give --round"},
		{processing(number("1E+300")), "over the limit"},
		{processing(text("1,250")), "give --decimal"},
		{processing(`<c t="s"><v>3</v></c>`), "a cell's text is missing"},
		{processing(`<c r="A2"><v>3</v></c>`), "the cells are out of order"},
		{processing(text(strings.Repeat("x", 2<<20))), "longer than the limit of 1 MiB"},
		{jobs(`<row r="2000000"/>`), "the rows are out of order, or past the last"},
		{strings.TrimSuffix(jobs(jobA), "</sheetData>") + "<row><c", "damaged or cut off"},
		{"<sheetData/>", "there are no rows"},
	} {
		t.Run(c[1], func(t *testing.T) {
			_, err := read(t, pack(t, parts(c[0])), "")
			require.ErrorContains(t, err, c[1])
		})
	}
}

func TestChoiceOfSheet(t *testing.T) {
	notes, a, b := "<sheetData>"+row(text("Processing"))+"</sheetData>", jobs(jobA), jobs(row(text("b"), number("1"), number("2")))
	for _, c := range []struct {
		sheets       []string
		option, want string
	}{
		{[]string{notes, a}, "", "a 1 2"},
		{[]string{a, b}, "", `the sheets "S1" and "S2" each look like a job list; choose one, as in --sheet "S1"`},
		{[]string{a, b}, "s2", "b 1 2"},
		{[]string{a, b}, "2", "b 1 2"},
		{[]string{a, b}, "S3", `--sheet is "S3", but the sheets are "S1" and "S2"`},
		{[]string{"<!--hidden-->" + a, b}, "", `b 1 2 jobs.xlsx: the hidden sheet "S1" looks like a job list too`},
		{[]string{notes, "<!--hidden-->" + a}, "", "a 1 2"},
	} {
		doc, err := read(t, pack(t, parts(c.sheets...)), c.option)
		if err != nil {
			require.ErrorContains(t, err, c.want)
		} else {
			require.Contains(t, times(doc)+" "+strings.Join(doc.Warnings, ""), c.want)
		}
	}
}

func TestOtherArchivesAreNamed(t *testing.T) {
	for name, want := range map[string]string{"mimetype": "save it as .xlsx", "photo.jpg": "no .xlsx workbook"} {
		_, err := read(t, pack(t, map[string]string{name: "x"}), "")
		require.ErrorContains(t, err, want)
	}
}

// withPart adds an empty part that claims a size when unpacked.
func withPart(t *testing.T, name string, size uint64) []byte {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: size})
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	return data.Bytes()
}

func TestTooLargeWhenUnpackedIsRefusedUnread(t *testing.T) {
	for want, data := range map[string][]byte{
		"unpacked, the workbook is larger than the limit of 256 MiB": withPart(t, "xl/worksheets/sheet1.xml", format.MaxFileSize+1),
		"unpacked, the workbook is larger":                           withPart(t, "xl/worksheets/sheet1.xml", 1<<63),
		`part "styles.xml" is larger than the limit of 16 MiB`:       withPart(t, "xl/styles.xml", 17<<20),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(t, data, "")
		runtime.ReadMemStats(&after)
		require.ErrorContains(t, err, want)
		require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
	}
}

func TestOneLongStringInManyCellsIsRefused(t *testing.T) {
	all := parts(jobs(jobA, strings.Repeat(row(`<c r="D1" t="s"><v>0</v></c>`), 300)))
	all["xl/sharedStrings.xml"] = "<sst><si><t>" + strings.Repeat("x", 1<<20-9) + "</t></si></sst>"
	_, err := read(t, pack(t, all), "")
	require.ErrorContains(t, err, "the text of the cells is larger than the limit of 256 MiB")
}

func FuzzSheet(f *testing.F) {
	f.Add(jobs(jobA, row(`<c r="A3" t="s"><v>2</v></c>`, styled(elapsedStyle, "0.5"), `<c t="d"><f>SUM(C1:C2)</f><v>PT1H</v></c>`))+
		`<mergeCells><mergeCell ref="B2:B3"/></mergeCells>`, `<sst><si/><si/><si><r><t>_x0041_</t></r></si></sst>`, styles)
	f.Fuzz(func(t *testing.T, sheet, shared, styles string) {
		all := parts(sheet)
		all["xl/sharedStrings.xml"], all["xl/styles.xml"] = shared, styles
		requireValidOrListed(t, pack(t, all))
	})
}

func FuzzArchive(f *testing.F) {
	all := parts(jobs(jobA))
	f.Add(all["xl/workbook.xml"], all["xl/_rels/workbook.xml.rels"], all["_rels/.rels"])
	f.Fuzz(func(t *testing.T, workbook, links, rootLinks string) {
		all := parts(jobs(jobA))
		all["xl/workbook.xml"], all["xl/_rels/workbook.xml.rels"], all["_rels/.rels"] = workbook, links, rootLinks
		requireValidOrListed(t, pack(t, all))
	})
}

func requireValidOrListed(t *testing.T, data []byte) {
	t.Helper()
	if doc, err := read(t, data, ""); err != nil {
		require.ErrorAs(t, err, new(*format.ErrorList))
	} else {
		require.NoError(t, doc.Instance.Validate())
	}
}
