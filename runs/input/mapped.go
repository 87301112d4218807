package input

import "ghatfit/runs/store"

// Manifest returns what a fit of one of the input's areas would record of it.
func (in *Input) Manifest(a *Area) store.Manifest { return in.manifest(a) }
