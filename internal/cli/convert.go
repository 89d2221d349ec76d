package cli

import (
	"cmp"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dovetail/dovetail/format"
	"github.com/dovetail/dovetail/internal/termtext"
)

// convertCommand holds the flags of "dovetail convert".
type convertCommand struct {
	input inputFlags
	to    format.Format
}

func newConvertCommand() *cobra.Command {
	var c convertCommand
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Rewrite an instance in another format",
		Long: `Convert rewrites an instance in the format that the ending of OUT names: .json,
.dzn, .csv, .tsv or .xlsx. Either file may be -, for standard input or output.
If that format cannot hold a rule, it names the rule and writes nothing.`,
		Example: `  dovetail convert examples/paper.dzn paper.json
  dovetail convert examples/jobs.csv jobs.xlsx
  dovetail convert examples/paper.dzn - --to minizinc-json`,
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0], args[1]) },
	}
	takesFiles(cmd, "IN", "OUT")
	choiceFlag(cmd, &c.to, "to", "the format of OUT, whatever its name; json for standard output",
		"", format.JSON, format.MiniZincJSON, format.DZN, format.CSV, format.TSV, format.XLSX)
	c.input.register(cmd)
	return cmd
}

func (c *convertCommand) run(cmd *cobra.Command, in, out string) error {
	target, err := c.target(cmd, in, out)
	if err != nil {
		return err
	}
	// A table holds no count of machines, so none has to be given for one.
	c.input.options.AnyMachines = target == format.CSV || target == format.TSV || target == format.XLSX
	doc, err := c.input.readInstance(cmd.Context(), cmd, in)
	if err != nil {
		return err
	}
	write := func(w io.Writer) error {
		warnings, err := doc.Write(w, target)
		warn(cmd, warnings...)
		return err
	}
	if out != standardStream {
		return writeFile(out, write)
	}
	if !screenOf(cmd.OutOrStdout()).terminal {
		return printOut(cmd, write)
	}
	// A table holds names as they are, control codes and all.
	var text strings.Builder
	if err := write(&text); err != nil {
		return err
	}
	_, err = io.WriteString(cmd.OutOrStdout(), termtext.CleanLines(strings.ReplaceAll(text.String(), "\r\n", "\n")))
	return err
}

// target is the format to write, once it is clear that it can be written there.
func (c *convertCommand) target(cmd *cobra.Command, in, out string) (format.Format, error) {
	if out == standardStream {
		if c.to == format.XLSX && screenOf(cmd.OutOrStdout()).terminal {
			return "", usageErrorf("a workbook is not text; give a file for OUT")
		}
		return cmp.Or(c.to, format.JSON), nil
	}
	target := cmp.Or(c.to, format.ForPath(out))
	if target == "" {
		return "", usageErrorf("%s: end the name in .json, .dzn, .csv, .tsv or .xlsx, or give --to", out)
	}
	return target, checkOutput(cmd, out, in)
}
