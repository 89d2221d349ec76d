// Command fzn-dovetail is the FlatZinc solver that MiniZinc calls for --solver dovetail.
package main

import (
	"context"
	"os"

	"github.com/dovetail/dovetail/internal/flatzinc"
)

func main() {
	os.Exit(flatzinc.Main(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
