package format_test

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/format"
	"github.com/dovetail/dovetail/problem"
)

// awkwardNames are pieces that some format could take for something else.
var awkwardNames = []string{
	"a", "b", "1", "2", "0042", "42", "1.50", "1e3", "=1+1", "'=1+1", "-", "+x", "@y", "'", `"`, `"q"`, "a, b", "a; b", "|", "x\ny", "x\ty",
	"Türblech", "蓋", "<script>&amp;", "none", "any", "#3", "#N/A", "_x000D_", "_x005F_", `="7"`, `\`, "1:30", "TRUE", "job", "sep=;", "%",
}

func rounds(quick int) int {
	if os.Getenv("DOVETAIL_FULL") != "" {
		return 20 * quick
	}
	return quick
}

type randomDocument struct{ *rand.Rand }

func (r randomDocument) names(count int) (names []string) {
	for len(names) < count {
		name := awkwardNames[r.IntN(len(awkwardNames))]
		if r.IntN(4) == 0 {
			name += awkwardNames[r.IntN(len(awkwardNames))]
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (r randomDocument) time() int64 { return r.Int64N([]int64{1, 10, 5000, 1e10}[r.IntN(4)]) }

func (r randomDocument) some(count int) []int {
	if r.IntN(2) == 0 {
		return nil
	}
	return r.Perm(count)[:1+r.IntN(count)]
}

// make has only what the format can hold.
func (r randomDocument) make(f format.Format) *format.Document {
	scales := []format.Scale{{PerUnit: 1}, {PerUnit: 8}, {PerUnit: 1000}, {PerUnit: 1 << 10}, {PerUnit: 10, Unit: "h"}, {PerUnit: 60, Unit: "min"}}
	isMiniZinc := f == format.DZN || f == format.MiniZincJSON
	if isMiniZinc {
		scales = scales[:4]
	}
	n, in := 1+r.IntN(6), &problem.Instance{Machines: 1 + r.IntN(4)}
	for _, name := range r.names(n) {
		job := problem.Job{Setup: r.time(), Processing: r.time()}
		if !isMiniZinc {
			job.Name, job.Release, job.After, job.Machines, job.Tools = name, r.time(), r.some(n), r.some(in.Machines), r.names(r.IntN(3))
			if r.IntN(2) == 0 {
				job.Deadline = new(r.time())
			}
		}
		in.Jobs = append(in.Jobs, job)
	}
	in.Jobs[0].Setup = 1 // makes the scale the coarsest
	for range r.IntN(2 * n) {
		if a, b := r.IntN(n), r.IntN(n); a != b {
			in.Conflicts = append(in.Conflicts, [2]int{a, b})
		}
	}
	slices.SortStableFunc(in.Conflicts, func(a, b [2]int) int { return cmp.Compare(a[0], b[0]) })
	if !isMiniZinc && r.IntN(2) == 0 {
		if in.MachineNames = r.names(in.Machines); f != format.JSON && strings.Contains(strings.Join(in.MachineNames, ""), ",") {
			in.MachineNames = nil // the flag that supplies them cannot hold a comma
		}
	}
	r.addStops(in, f)
	return &format.Document{Instance: in, Scale: scales[r.IntN(len(scales))]}
}

func (r randomDocument) addStops(in *problem.Instance, f format.Format) {
	if f == format.DZN || f == format.MiniZincJSON {
		in.Maintenance = []problem.Maintenance{{Duration: 1 + r.time(), LatestStart: r.time()}}
	}
	if f != format.JSON {
		return
	}
	in.Servers = r.IntN(4)
	for range r.IntN(4) {
		earliest := r.time()
		in.Maintenance = append(in.Maintenance,
			problem.Maintenance{Duration: r.time(), EarliestStart: earliest, LatestStart: earliest + r.time(), Servers: r.IntN(in.Servers + 1)})
	}
}

func TestInstancesRoundTripExactly(t *testing.T) {
	for _, f := range []format.Format{format.JSON, format.MiniZincJSON, format.DZN, format.CSV, format.TSV, format.XLSX} {
		t.Run(string(f), func(t *testing.T) {
			r, count := randomDocument{rand.New(rand.NewPCG(1, 2))}, rounds(500)
			if f == format.XLSX {
				count /= 10
			}
			for range count {
				want := r.make(f)
				options := format.Options{Totals: "job"}
				if f == format.CSV || f == format.TSV || f == format.XLSX {
					if options.Machines = strconv.Itoa(want.Instance.Machines); want.Instance.MachineNames != nil {
						options.Machines = strings.Join(want.Instance.MachineNames, ",") + ","
					}
				}
				content := write(t, want, f)
				got := read(t, "standard input", content, options)
				require.Equal(t, want.Instance, got.Instance, content)
				require.Equal(t, want.Scale, got.Scale, content)
				require.Equal(t, f, got.Format)
			}
		})
	}
}

func TestSchedulesRoundTripExactly(t *testing.T) {
	for _, f := range []format.Format{format.JSON, format.CSV, format.TSV, format.XLSX} {
		t.Run(string(f), func(t *testing.T) {
			r, count := randomDocument{rand.New(rand.NewPCG(3, 4))}, rounds(500)
			if f == format.XLSX {
				count /= 10
			}
			for range count {
				doc := r.make(format.JSON)
				want := oneAfterAnother(doc.Instance)
				for j := range want.Jobs {
					want.Jobs[j].Machine, want.Jobs[j].Server = r.IntN(doc.Instance.Machines), r.IntN(doc.Instance.ServerCount())
				}
				content := writeResult(t, doc, f, format.Result{Status: "feasible", Schedule: want})
				plan := readPlan(t, doc, "standard input", content)
				got, _ := plan.Start()
				require.Equal(t, want, got, content)
				require.Equal(t, problem.Check(doc.Instance, want, doc.Scale.Format), plan.Check(), content)
				require.Empty(t, plan.Warnings)
			}
		})
	}
}

func TestWriteRefusesWhatTheFormatCannotHold(t *testing.T) {
	const jobs = `"jobs": [{"name": "a", "processing": 1}, {"name": "b", "processing": 1`
	const stop = `{"duration": 1, "latest_start": 5}`
	tables, miniZinc := []format.Format{format.CSV, format.TSV, format.XLSX}, []format.Format{format.DZN, format.MiniZincJSON}
	for _, c := range []struct {
		rule, instance string
		formats        []format.Format
	}{
		{"servers", jobs + `}], "servers": 2`, slices.Concat(tables, miniZinc)},
		{"maintenance", jobs + `}], "maintenance": [` + stop + `]`, tables},
		{"maintenance", jobs + `}], "maintenance": [` + stop + `,` + stop + `]`, miniZinc},
		{"maintenance", jobs + `}], "maintenance": [{"duration": 1, "earliest_start": 1, "latest_start": 5}]`, miniZinc},
		{"release", jobs + `, "release": 1}]`, miniZinc},
		{"deadline", jobs + `, "deadline": 0}]`, miniZinc},
		{"after", jobs + `, "after": ["a"]}]`, miniZinc},
		{"machines", jobs + `, "machines": [1]}]`, miniZinc},
		{"tools", jobs + `, "tools": ["t"]}]`, miniZinc},
		{"setup", jobs + `, "setup": "0:00:20"}]`, miniZinc},
		{"name", `"jobs": [{"name": "a ", "processing": 1}]`, tables},
		{"job", `"jobs": [{"name": "a\u001b", "processing": 1}]`, tables[2:]},
		{"tools", jobs + `, "tools": ["` + strings.Repeat("t", 40_000) + `"]}]`, tables[2:]},
		{"jobs", `"jobs": []`, tables},
	} {
		doc := read(t, "x.json", `{"machines": 2, `+c.instance+`}`, format.Options{})
		for _, f := range c.formats {
			var out bytes.Buffer
			var refusal *format.UnsupportedError
			_, err := doc.Write(&out, f)
			require.ErrorAs(t, err, &refusal, "%s in %s", c.rule, f)
			require.Equal(t, []string{c.rule}, refusal.Rules)
			require.ErrorContains(t, err, `"`+c.rule+`"`)
			require.Zero(t, out.Len())
		}
	}
}

func TestWriteWarnsOfWhatItLeavesOut(t *testing.T) {
	doc := read(t, "x.json", `{"machines": ["A", "B"], "unit": "h", "jobs": [{"name": "Total", "processing": 1.5}]}`, format.Options{})
	for f, want := range map[format.Format][]string{
		format.JSON: nil,
		format.DZN:  {"the jobs become 1 to 1", "the machines are only counted", "the times are in h", "have decimals"},
		format.CSV:  {`--machines "A,B"`, "--totals job"},
	} {
		warnings, err := doc.Write(&bytes.Buffer{}, f)
		require.NoError(t, err)
		require.Len(t, warnings, len(want))
		for i := range want {
			require.Contains(t, warnings[i], want[i])
		}
	}
}

func TestFormulasStayTextInCSV(t *testing.T) {
	doc := &format.Document{Instance: &problem.Instance{Machines: 1, Jobs: []problem.Job{
		{Name: "=1+1", Tools: []string{"@SUM(A1)"}}, {Name: "+1"}, {Name: "-1"}, {Name: "a;=1"},
	}}}
	require.Equal(t, "job,setup,processing,tools\n'=1+1,0,0,'@SUM(A1)\n'+1,0,0,\n'-1,0,0,\n\"a;=1\",0,0,\n", write(t, doc, format.CSV))
}
