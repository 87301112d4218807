package hat

// The states of a tsetse population, as shares of its undisturbed adult number.
const (
	pupae    = iota
	teneral  // not yet fed
	fed      // fed and uninfected
	infected // the first of E1, E2, E3 and IV
	flyState = infected + 4
)

type tsetse [flyState]float64

func (t *tsetse) adults() float64 {
	return t[teneral] + t[fed] + t[infected] + t[infected+1] + t[infected+2] + t[infected+3]
}

// with returns t, which holds no infection, with some of its fed flies infected.
func (t tsetse) with(y [4]float64) tsetse {
	t[fed] -= y[0] + y[1] + y[2] + y[3]
	copy(t[infected:], y[:])
	return t
}

func (t *tsetse) infected() [4]float64 { return [4]float64(t[infected:]) }

func (c *Constants) undisturbed() tsetse {
	return tsetse{pupae: c.MuV / (c.Xi * c.PS), teneral: c.unfed(), fed: 1 - c.unfed()}
}

// crowding is 1/K, for the carrying capacity that keeps undisturbed flies constant.
func (c *Constants) crowding() float64 {
	p := c.MuV / (c.Xi * c.PS)
	return (c.BV/p - c.Xi) / p
}

// LeastBirthRate returns the BV below which flies cannot replace themselves.
func (c *Constants) LeastBirthRate() float64 { return c.MuV / c.PS }

// fastestFlyRate returns the highest rate in the flies' equations. A
// Runge–Kutta step is stable while its length times this is under 2.78.
func (c *Constants) fastestFlyRate(fMax float64) float64 {
	return max(c.Alpha, c.kV()+c.Alpha*fMax, 2*c.BV*c.Xi*c.PS/c.MuV) + c.MuV
}

// flyRates returns the flies' rates of change when a share x of bites falls on
// infectious people and a share kill of host-seeking flies dies on targets.
func (c *Constants) flyRates(t *tsetse, x, kill float64) tsetse {
	kV, death, bites := c.kV(), c.MuV+c.Alpha*kill, c.Alpha*(1-kill)
	y := t[infected:]
	return tsetse{
		pupae:        c.BV*t.adults() - (c.Xi+t[pupae]*c.crowding())*t[pupae],
		teneral:      c.Xi*c.PS*t[pupae] - (c.Alpha+c.MuV)*t[teneral],
		fed:          bites*(1-c.PV*x)*t[teneral] - (bites*c.PV*c.Epsilon*x+death)*t[fed],
		infected:     bites*c.PV*x*(t[teneral]+c.Epsilon*t[fed]) - (kV+death)*y[0],
		infected + 1: kV*y[0] - (kV+death)*y[1],
		infected + 2: kV*y[1] - (kV+death)*y[2],
		infected + 3: kV*y[2] - death*y[3],
	}
}

// stepFlies takes one Runge–Kutta 4 step of h days, with x frozen and kill given
// at the start, middle and end.
func (c *Constants) stepFlies(t *tsetse, x, h float64, kill [3]float64) {
	along := func(slope *tsetse, days float64) *tsetse {
		moved := *t
		for i := range moved {
			moved[i] += days * slope[i]
		}
		return &moved
	}
	k1 := c.flyRates(t, x, kill[0])
	k2 := c.flyRates(along(&k1, h/2), x, kill[1])
	k3 := c.flyRates(along(&k2, h/2), x, kill[1])
	k4 := c.flyRates(along(&k3, h), x, kill[2])
	for i := range t {
		t[i] += h / 6 * (k1[i] + 2*k2[i] + 2*k3[i] + k4[i])
	}
}
