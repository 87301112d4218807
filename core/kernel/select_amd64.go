package kernel

import "golang.org/x/sys/cpu"

func vectorKernels() []Kernel {
	var kernels []Kernel
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		kernels = append(
			kernels,
			Kernel{Name: "avx512", vector: stepAVX512, tiltedVector: tiltedAVX512, perUnit: BlockSize},
		)
	}
	if cpu.X86.HasAVX2 {
		kernels = append(
			kernels,
			Kernel{Name: "avx2", vector: stepAVX2, tiltedVector: tiltedAVX2, perUnit: BlockSize / 2},
		)
	}
	return kernels
}
