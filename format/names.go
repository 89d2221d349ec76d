package format

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dovetail/dovetail/format/internal/sheet"
)

// nameIndex finds jobs or machines by name. Where no name is exactly the one
// asked for, it takes the only one that looks the same.
type nameIndex struct {
	exact map[string]int
	// inTable also allows for what a spreadsheet does to a name.
	inTable bool
	// byLook is made when it is first needed. It holds -1 for a shared look.
	byLook map[string]int
}

func newNameIndex(f Format, count int, name func(int) string) *nameIndex {
	x := &nameIndex{exact: make(map[string]int, count), inTable: f.isTable()}
	for i := count - 1; i >= 0; i-- {
		x.exact[name(i)] = i
	}
	return x
}

// appearance is the same for texts that differ only in the kind and number of
// their spaces, or in how their accents are encoded.
func appearance(name string) string {
	return norm.NFC.String(strings.Join(strings.Fields(sheet.Trim(name)), " "))
}

func (x *nameIndex) look(name string) string {
	if !x.inTable {
		return appearance(name)
	}
	// A spreadsheet loses control characters and leading zeros, and may keep the
	// apostrophe that guards =1+1 in a CSV file.
	name = strings.TrimPrefix(appearance(sheet.Stored(name)), "'")
	if len(name) > 1 && allDigits(name) {
		return strings.TrimLeft(name[:len(name)-1], "0") + name[len(name)-1:]
	}
	return name
}

func (x *nameIndex) find(name string) (int, bool) {
	if i, ok := x.exact[name]; ok || name == "" {
		return i, ok
	}
	if x.byLook == nil {
		x.byLook = make(map[string]int, len(x.exact))
		for known, i := range x.exact {
			look := x.look(known)
			if _, taken := x.byLook[look]; taken {
				i = -1
			}
			x.byLook[look] = i
		}
	}
	i, ok := x.byLook[x.look(name)]
	return i, ok && i >= 0
}
