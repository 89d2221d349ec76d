// Package library holds the MiniZinc solver library and registers the solver with MiniZinc.
package library

import (
	"embed"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/dovetail/dovetail/internal/version"
)

//go:embed mzn/*.mzn
var files embed.FS

// The names of what Install writes.
const (
	configurationName = "dovetail.msc"
	libraryName       = "dovetail-library"
)

// configuration is a MiniZinc solver configuration file.
type configuration struct {
	ID             string   `json:"id"`
	Name           string   `json:"name"`
	Description    string   `json:"description"`
	Version        string   `json:"version"`
	Executable     string   `json:"executable"`
	Library        string   `json:"mznlib"`
	Tags           []string `json:"tags"`
	StandardFlags  []string `json:"stdFlags"`
	SupportsFzn    bool     `json:"supportsFzn"`
	NeedsSolns2Out bool     `json:"needsSolns2Out"`
}

// UserDir returns the folder in which MiniZinc looks for the user's own solvers.
func UserDir() (string, error) {
	if runtime.GOOS == "windows" {
		dir, err := os.UserConfigDir()
		return filepath.Join(dir, "MiniZinc", "solvers"), err
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".minizinc", "solvers"), err
}

// Install writes the library, and a configuration that runs the executable, into
// dir. It replaces those of an earlier installation and returns the configuration's path.
func Install(dir, executable string) (string, error) {
	if err := writeLibrary(filepath.Join(dir, libraryName)); err != nil {
		return "", fmt.Errorf("cannot write the solver library: %w", err)
	}
	text, err := json.MarshalIndent(configuration{
		ID:             "org.dovetail.dovetail",
		Name:           "Dovetail",
		Description:    "Clause-learning constraint solver for scheduling",
		Version:        version.Release,
		Executable:     executable,
		Library:        libraryName,
		Tags:           []string{"cp", "lcg", "int"},
		StandardFlags:  []string{"-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"},
		SupportsFzn:    true,
		NeedsSolns2Out: true,
	}, "", "  ")
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, configurationName)
	if err := os.WriteFile(path, append(text, '\n'), 0o644); err != nil {
		return "", fmt.Errorf("cannot write the solver configuration: %w", err)
	}
	return path, nil
}

func writeLibrary(dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	entries, err := files.ReadDir("mzn")
	if err != nil {
		return err
	}
	for _, entry := range entries {
		text, err := files.ReadFile("mzn/" + entry.Name())
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, entry.Name()), text, 0o644); err != nil {
			return err
		}
	}
	return nil
}
