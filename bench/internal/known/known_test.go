package known

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRead(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "known.csv")
	require.NoError(t, os.WriteFile(path, []byte("file,lower,upper\na.dzn,3,5\nb.json,infeasible,infeasible\n"), 0o600))
	entries, err := Read(folder)
	require.NoError(t, err)
	assert.Equal(t, []Entry{{filepath.Join(folder, "a.dzn"), Bounds{3, 5}}, {filepath.Join(folder, "b.json"), Bounds{None, None}}}, entries)

	require.NoError(t, os.WriteFile(path, []byte("file,lower,upper\na.dzn,3,many\n"), 0o600))
	_, err = Read(folder)
	assert.ErrorContains(t, err, "row 2")
}

func TestContradicts(t *testing.T) {
	for other, want := range map[Bounds]bool{
		{5, 5}: false, {0, 3}: false, {4, None}: false, {6, 6}: true, {0, 2}: true, {None, None}: true,
	} {
		assert.Equal(t, want, Bounds{3, 5}.Contradicts(other), other)
	}
}
