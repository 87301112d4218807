// Package types names the kernel's types, so that avo can write signatures that
// point to them. Their layouts are in ../layout.go.
package types

// Block stands for kernel.Block.
type Block struct{}

// Rates stands for kernel.Rates.
type Rates struct{}

// FlyStep stands for kernel.FlyStep.
type FlyStep struct{}
