package dist

import (
	"hash/fnv"
	"math"
)

// Key names a random stream. Keys form a tree (seed, area, chain, iteration),
// so a piece of work draws the same numbers whenever and wherever it runs.
type Key uint64

// Child returns the key of the nth stream below k.
func (k Key) Child(n int) Key {
	return Key(scramble(scramble(uint64(k)+weyl) ^ uint64(n)*0xd1342543de82ef95))
}

// Named returns the key of the stream below k that goes by name.
func (k Key) Named(name string) Key {
	h := fnv.New64a()
	_, _ = h.Write([]byte(name)) // a hash never fails to write
	return k.Child(int(h.Sum64()))
}

// Rand returns the start of k's stream.
func (k Key) Rand() Rand { return Rand{state: scramble(uint64(k))} }

// Rand is a SplitMix64 stream (Steele, Lea and Flood 2014). Its state is one
// word, so starting a stream costs nothing. It is a math/rand/v2 Source.
type Rand struct{ state uint64 }

const weyl = 0x9e3779b97f4a7c15

func scramble(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 returns 64 random bits.
func (r *Rand) Uint64() uint64 {
	r.state += weyl
	return scramble(r.state)
}

// Uniform returns a number strictly between 0 and 1.
func (r *Rand) Uniform() float64 {
	return (float64(int64(r.Uint64()>>12)) + 0.5) * 0x1p-52
}

// Below returns a whole number from 0 to n-1.
func (r *Rand) Below(n int) int { return int(r.Uniform() * float64(n)) }

// Normal returns a standard normal variate.
func (r *Rand) Normal() float64 {
	return math.Sqrt(-2*math.Log(r.Uniform())) * math.Cos(2*math.Pi*r.Uniform())
}

// Round rounds x up with probability equal to its fraction, which keeps its mean.
func (r *Rand) Round(x float64) int { return int(x + r.Uniform()) }
