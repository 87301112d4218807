package settings

import (
	"embed"
	"fmt"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs/text"
)

// The presets of the village papers. They fix every parameter, so they are not for fitting.
const (
	VillagePreset  = "village"
	KwamouthPreset = "kwamouth"
)

//go:embed villages/*.toml
var villageFiles embed.FS

// villagePresetFile returns such a preset as a parameter file.
func villagePresetFile(name string) (text.File, error) {
	data, err := villageFiles.ReadFile("villages/" + name + ".toml")
	if err != nil {
		return text.File{}, text.Invalid(fmt.Sprintf("--preset: %s is not %s or %s", text.Quote(name), VillagePreset,
			KwamouthPreset))
	}
	return text.File{Name: "preset " + name, Data: data}, nil
}

// VillageParams returns a village preset's parameters, changed by those of a file if there is one.
func VillageParams(preset, path string) (hat.Params, error) {
	file, err := villagePresetFile(preset)
	if err != nil {
		return hat.Params{}, err
	}
	p, err := (&Settings{}).ReadParams(file, nil)
	if err != nil || path == "" {
		return p, err
	}
	base := Settings{Priors: posterior.Priors{}}
	for _, field := range hat.ParamFields {
		base.Priors[field.Name] = dist.Fixed(*field.In(&p))
	}
	if file, err = text.ReadFile(path); err != nil {
		return p, err
	}
	return base.ReadParams(file, nil)
}
