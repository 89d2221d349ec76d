// Package bench measures Dovetail, alone and beside other solvers. It holds only
// benchmarks and exports nothing:
//
//	go test -bench . ./bench
//
// Flags go after the package; "go test ./bench -args -h" lists them. The figures
// and their commands are in docs/benchmarks.md.
package bench
