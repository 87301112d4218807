package hat

// Params are the values that can be fitted. Rates are per day.
type Params struct {
	// R0 is the basic reproduction number before 1998, per generation: a person's
	// infection leads to R0² more in people, by way of the flies.
	R0 float64
	// R is how many times as often a high-risk person is bitten as a low-risk one.
	R float64
	// K1 is the share of people who are at low risk. Only they attend screening.
	K1 float64

	// EtaPost is the rate at which stage 1 is found passively, from 1998 until detection improves.
	EtaPost float64
	// GammaPost is the rate at which stage 2 ends, in a report or an unreported death, over the same time.
	GammaPost float64
	// BGammaPre is that rate before 1998, as a multiple of GammaPost.
	BGammaPre float64
	// GammaPre is that rate itself. If above 0, it stands in for BGammaPre·GammaPost.
	GammaPre float64

	// Spec is the specificity of active screening: the chance that a healthy person tests negative.
	Spec float64
	// BSpec multiplies it in the years of the algorithm of Médecins Sans Frontières.
	BSpec float64

	// U is the share of the exits at GammaPost that are reported cases.
	U float64

	// Passive detection improves along a logistic curve, which is half way in the year
	// DChange and has a steepness of DSteep per year.
	DChange, DSteep float64
	// In the end the two rates are EtaPost·(1 + EtaAmp) and GammaPost·(1 + GammaAmp).
	EtaAmp, GammaAmp float64

	// DispAct and DispPass are the overdispersions ρ of the beta-binomial counts of active
	// and passive cases. At 0 a count is binomial.
	DispAct, DispPass float64

	// Screened holds the number screened in each of the area's [Area.Imputed] years.
	Screened []float64
}

var (
	dailyRate = Range{Lo: 0, Hi: 1}
	amplitude = Range{Lo: 0, Hi: 1000}
	positive  = Range{Lo: 0, Hi: 1000, OpenLo: true}
	belowOne  = Range{Lo: 0, Hi: 1, OpenHi: true}
	openShare = Range{Lo: 0, Hi: 1, OpenLo: true, OpenHi: true}
)

// ParamFields lists the parameters in the order that results show them.
var ParamFields = []Field[Params]{
	{"R0", "basic reproduction number", Range{Lo: 0, Hi: 100, OpenLo: true}, func(p *Params) *float64 { return &p.R0 }},
	{"r", "relative bites on high-risk people", positive, func(p *Params) *float64 { return &p.R }},
	{"k1", "share of people at low risk", openShare, func(p *Params) *float64 { return &p.K1 }},
	{"eta_post", "stage 1 detection rate from 1998", dailyRate, func(p *Params) *float64 { return &p.EtaPost }},
	{"gamma_post", "stage 2 exit rate from 1998", positiveShare, func(p *Params) *float64 { return &p.GammaPost }},
	{
		"b_gamma_pre",
		"relative stage 2 exit rate before 1998",
		positive,
		func(p *Params) *float64 { return &p.BGammaPre },
	},
	{"gamma_pre", "stage 2 exit rate before 1998", positiveShare, func(p *Params) *float64 { return &p.GammaPre }},
	{"spec", "specificity of active screening", share, func(p *Params) *float64 { return &p.Spec }},
	{"b_spec", "relative specificity of the MSF algorithm", share, func(p *Params) *float64 { return &p.BSpec }},
	{"u", "share of stage 2 exits reported", share, func(p *Params) *float64 { return &p.U }},
	{
		"d_change",
		"midpoint year of improved passive detection",
		Range{Lo: 1800, Hi: 2400},
		func(p *Params) *float64 { return &p.DChange },
	},
	{"eta_amp", "improvement in stage 1 detection", amplitude, func(p *Params) *float64 { return &p.EtaAmp }},
	{"gamma_amp", "improvement in stage 2 detection", amplitude, func(p *Params) *float64 { return &p.GammaAmp }},
	{"d_steep", "speed of that improvement", amplitude, func(p *Params) *float64 { return &p.DSteep }},
	{"disp_act", "overdispersion of active cases", belowOne, func(p *Params) *float64 { return &p.DispAct }},
	{"disp_pass", "overdispersion of passive cases", belowOne, func(p *Params) *float64 { return &p.DispPass }},
}

func (p *Params) gammaPre() float64 {
	if p.GammaPre > 0 {
		return max(p.GammaPre, leastShare)
	}
	return max(p.BGammaPre*p.GammaPost, leastShare)
}
