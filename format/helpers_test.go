package format_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/format"
	_ "github.com/dovetail/dovetail/format/xlsx"
	"github.com/dovetail/dovetail/problem"
)

// three supplies the machines that a table lacks.
var three = format.Options{Machines: "3"}

func read(t testing.TB, name, content string, o format.Options) *format.Document {
	t.Helper()
	doc, err := format.Read(t.Context(), strings.NewReader(content), name, o)
	require.NoError(t, err)
	return doc
}

func readError(t testing.TB, name, content string, o format.Options) error {
	t.Helper()
	doc, err := format.Read(t.Context(), strings.NewReader(content), name, o)
	require.Error(t, err)
	require.Nil(t, doc)
	return err
}

func write(t testing.TB, doc *format.Document, f format.Format) string {
	t.Helper()
	var out bytes.Buffer
	_, err := doc.Write(&out, f)
	require.NoError(t, err)
	return out.String()
}

func writeResult(t testing.TB, doc *format.Document, f format.Format, r format.Result) string {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, doc.WriteResult(&out, f, r))
	return out.String()
}

func readPlan(t testing.TB, doc *format.Document, name, content string) *format.Plan {
	t.Helper()
	plan, err := doc.ReadPlan(t.Context(), strings.NewReader(content), name, format.Options{})
	require.NoError(t, err)
	return plan
}

// times lists each job as name, setup and processing in the file's unit.
func times(doc *format.Document) string {
	var jobs []string
	for j, job := range doc.Instance.Jobs {
		jobs = append(jobs, doc.Instance.JobName(j)+" "+doc.Scale.Format(job.Setup)+" "+doc.Scale.Format(job.Processing))
	}
	return strings.TrimSpace(strings.Join(jobs, ", ") + " " + doc.Scale.Unit)
}

// requireWarning wants exactly one warning, or none for "".
func requireWarning(t testing.TB, warnings []string, want string) {
	t.Helper()
	if want == "" {
		require.Empty(t, warnings)
		return
	}
	require.Len(t, warnings, 1)
	require.Contains(t, warnings[0], want)
}

// oneAfterAnother is a schedule that runs the jobs in turn on the first machine,
// and each maintenance at its latest start.
func oneAfterAnother(in *problem.Instance) *problem.Schedule {
	s := &problem.Schedule{Jobs: []problem.Placement{}, Maintenance: []problem.Stop{}}
	var now int64
	for _, job := range in.Jobs {
		s.Jobs = append(s.Jobs, problem.Placement{SetupStart: now, ProcessingStart: now + job.Setup, End: now + job.Length()})
		now += job.Length()
	}
	for _, m := range in.Maintenance {
		stop := problem.Stop{Start: m.LatestStart, End: m.LatestStart + m.Duration}
		for k := range m.ServerCount() {
			stop.Servers = append(stop.Servers, k)
		}
		s.Maintenance = append(s.Maintenance, stop)
	}
	return s
}
