package settings

import (
	"embed"
	"fmt"
	"strings"

	"ghatfit/runs/text"
)

// defaultPreset is the setting of Davis 2023.
const defaultPreset = "health-area"

// Each preset holds what differs from the default. Its first line describes it.
//
//go:embed presets/*.toml
var presetFiles embed.FS

// PresetNames lists the presets, the default first.
func PresetNames() []string {
	names := []string{defaultPreset}
	files, _ := presetFiles.ReadDir("presets") // embedded, so it is there
	for _, f := range files {
		if name := strings.TrimSuffix(f.Name(), ".toml"); name != defaultPreset {
			names = append(names, name)
		}
	}
	return names
}

// PresetFile returns a preset as a settings file with every key in it, under the
// comments that describe the preset.
func PresetFile(name string) (string, error) {
	if file, err := villagePresetFile(name); err == nil {
		return string(file.Data), nil
	}
	if _, err := presetEntries(name); err != nil {
		return "", text.Invalid(err.Error())
	}
	source := Source{flags: []entry{{path: []string{"preset"}, text: name}}}
	s, err := source.For("")
	if err != nil {
		return "", err
	}
	data, _ := presetFiles.ReadFile("presets/" + s.Preset + ".toml") // it has just been read
	comments, _, _ := strings.Cut(strings.TrimSpace(string(data)), "\n\n")
	// The sampler decides the default particle count, so an edited sampler must still do so.
	body := strings.Replace(string(s.Encode()), "\nparticles = \"auto\"  ", "\n# particles = \"auto\"", 1)
	return comments + "\n\n" + body + controlExample, nil
}

const controlExample = `
# [vector_control]
# start = 2015.5
# per_year = 2
# reduction = 0.9 # in adult flies after one year; or give f_max
`

func presetEntries(name string) ([]entry, error) {
	data, err := presetFiles.ReadFile("presets/" + strings.ToLower(name) + ".toml")
	if err != nil {
		return nil, fmt.Errorf("there is no preset %s%s", text.Quote(name), text.Suggest(name, PresetNames()))
	}
	return readEntries(text.File{Name: "preset " + name, Data: data})
}
