package main

import (
	"strings"
	"testing"
)

func TestAPriorCanBeGivenAsAFlag(t *testing.T) {
	d := newDesk(t)
	fit := append([]string{"fit"}, tiny...)
	d.run(append(fit, "--prior", "u=beta(21, 40)")...)
	if stored := d.read("ghatfit-runs/A/settings.toml"); !strings.Contains(stored, `u = "beta(21, 40)"`) {
		t.Error(stored)
	}
	d.fails(exitUsage, "--prior u: 2 is impossible", append(fit, "--prior", "u=2")...)
}
