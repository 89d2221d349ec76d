package format_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/format"
	"github.com/dovetail/dovetail/problem"
)

func largeDocument(jobs, conflictsPerJob int) *format.Document {
	r, in := rand.New(rand.NewPCG(7, 8)), &problem.Instance{Machines: 3}
	for j := range jobs {
		in.Jobs = append(in.Jobs, problem.Job{Name: "J" + strconv.Itoa(j), Setup: r.Int64N(20), Processing: 1 + r.Int64N(100)})
		for range conflictsPerJob {
			in.Conflicts = append(in.Conflicts, [2]int{j, (j + 1 + r.IntN(jobs-1)) % jobs})
		}
	}
	return &format.Document{Instance: in}
}

// eachSize ends with 100,000 jobs and 10,000,000 conflicts.
func eachSize(b *testing.B, run func(*testing.B, *format.Document, format.Format)) {
	b.Helper()
	for _, size := range [][2]int{{10, 1}, {10_000, 100}, {100_000, 0}, {100_000, 100}} {
		for _, f := range []format.Format{format.JSON, format.DZN, format.CSV, format.XLSX} {
			b.Run(fmt.Sprintf("jobs=%d/conflicts=%d/%s", size[0], size[0]*size[1], f), func(b *testing.B) {
				b.ReportAllocs()
				run(b, largeDocument(size[0], size[1]), f)
			})
		}
	}
}

func BenchmarkRead(b *testing.B) {
	eachSize(b, func(b *testing.B, doc *format.Document, f format.Format) {
		content := write(b, doc, f)
		b.SetBytes(int64(len(content)))
		for b.Loop() {
			read(b, "large", content, three)
		}
	})
}

func BenchmarkWrite(b *testing.B) {
	eachSize(b, func(b *testing.B, doc *format.Document, f format.Format) {
		for b.Loop() {
			_, err := doc.Write(io.Discard, f)
			require.NoError(b, err)
		}
	})
}
