package geo

import "math"

// UTM is a zone of the Universal Transverse Mercator projection, on the WGS 84 ellipsoid.
type UTM struct {
	Zone  int // from 1 to 60
	South bool
}

// Point returns the position of an easting and a northing in metres. It sums Krüger's series to the third
// order in the third flattening n, which is good to a millimetre within the zone.
func (u UTM) Point(easting, northing float64) Point {
	const (
		equatorialRadius = 6378137.0
		flattening       = 1 / 298.257223563
		n                = flattening / (2 - flattening)
		rectifyingRadius = equatorialRadius / (1 + n) * (1 + n*n/4 + n*n*n*n/64)
		scale            = 0.9996
		falseEasting     = 500_000
		falseNorthing    = 10_000_000
	)
	beta := [...]float64{n/2 - 2*n*n/3 + 37*n*n*n/96, n*n/48 + n*n*n/15, 17 * n * n * n / 480}
	delta := [...]float64{2*n - 2*n*n/3 - 2*n*n*n, 7*n*n/3 - 8*n*n*n/5, 56 * n * n * n / 15}
	if u.South {
		northing -= falseNorthing
	}
	xi := northing / (scale * rectifyingRadius)
	eta := (easting - falseEasting) / (scale * rectifyingRadius)
	xiSphere, etaSphere := xi, eta
	for j, b := range beta {
		k := 2 * float64(j+1)
		xiSphere -= b * math.Sin(k*xi) * math.Cosh(k*eta)
		etaSphere -= b * math.Cos(k*xi) * math.Sinh(k*eta)
	}
	conformal := math.Asin(math.Sin(xiSphere) / math.Cosh(etaSphere))
	lat := conformal
	for j, d := range delta {
		lat += d * math.Sin(2*float64(j+1)*conformal)
	}
	centralMeridian := float64(6*u.Zone - 183)
	return Point{centralMeridian + math.Atan2(math.Sinh(etaSphere), math.Cos(xiSphere))/radian, lat / radian}
}
