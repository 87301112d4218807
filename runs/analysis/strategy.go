package analysis

import (
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// ReadStrategy reads a strategy file for some fits, whose areas it may name as a settings file does.
// It warns of the areas that it names and they lack.
func ReadStrategy(file text.File, fits []state.Status) (_ *settings.StrategyFile, warnings []string, _ error) {
	strategy, err := settings.ReadStrategy(file)
	if err != nil {
		return nil, nil, err
	}
	if err := strategy.RenameAreas(input.FullNames(state.ReadManifests(state.Paths(fits)...))); err != nil {
		return nil, nil, err
	}
	var names []string
	for _, s := range fits {
		names = append(names, s.Area)
	}
	warnings, err = strategy.CheckAreas(names)
	return strategy, warnings, err
}
