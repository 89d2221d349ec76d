package version

import (
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestDescribe(t *testing.T) {
	commit := debug.BuildSetting{Key: "vcs.revision", Value: "3f2a9c1d4e5b60718293"}
	assert.Equal(t, Release, describe(nil))
	assert.Equal(t, Release+"+3f2a9c1d4e5b", describe([]debug.BuildSetting{commit, {Key: "vcs.modified", Value: "false"}}))
	assert.Equal(t, Release+"+3f2a9c1d4e5b.dirty", describe([]debug.BuildSetting{{Key: "vcs.modified", Value: "true"}, commit}))
}
