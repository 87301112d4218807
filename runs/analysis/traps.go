package analysis

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/tsetse"
	"ghatfit/runs/table"
)

// VectorControl is what trap catches say of the targets that were laid.
type VectorControl struct {
	tsetse.Fit
	Reduction float64 // of adult flies in the first year
	Warnings  []string
}

// FitTraps fits the catches of a file, with its own deployments and any more.
func FitTraps(traps *table.Traps, more []float64, constants hat.Constants) (VectorControl, error) {
	deployments := slices.Concat(traps.Deployments, more)
	slices.Sort(deployments)
	fit, err := tsetse.FitCatches(traps.Catches, slices.Compact(deployments), constants)
	if err != nil {
		return VectorControl{}, err
	}
	control := AssessControl(fit)
	control.Warnings = append(control.Warnings, traps.Warnings...)
	return control, nil
}

// AssessControl works out what a fit of catches means for the flies, and how far its intervals can be trusted.
func AssessControl(fit tsetse.Fit) VectorControl {
	control := VectorControl{Fit: fit, Reduction: fit.Campaign.Reduction(&fit.Constants)}
	if fit.Dispersion > 2 {
		control.Warnings = append(control.Warnings, fmt.Sprintf(
			"the catches vary %.1f times as much as Poisson counts would, so the intervals are too narrow",
			fit.Dispersion))
	}
	if math.IsNaN(fit.FMax.Lo + fit.FMax.Hi + fit.BV.Lo + fit.BV.Hi) {
		control.Warnings = append(control.Warnings,
			"where a limit is missing, the catches do not bound the value on that side")
	}
	return control
}
