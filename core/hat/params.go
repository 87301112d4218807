package hat

// Params are the values that can be fitted.
type Params struct {
	R0, R, K1          float64
	EtaPost, GammaPost float64
	BGammaPre          float64
	GammaPre           float64 // if above 0, it stands in for BGammaPre·GammaPost
	Spec, BSpec        float64
	U                  float64
	DChange, DSteep    float64
	EtaAmp, GammaAmp   float64
	DispAct, DispPass  float64

	// Screened holds the number screened in each of the area's [Area.Imputed] years.
	Screened []float64
}

var (
	dailyRate    = Range{Lo: 0, Hi: 1}
	amplitude    = Range{Lo: 0, Hi: 1000}
	positive     = Range{Lo: 0, Hi: 1000, OpenLo: true}
	belowOne     = Range{Lo: 0, Hi: 1, OpenHi: true}
	insideTheOne = Range{Lo: 0, Hi: 1, OpenLo: true, OpenHi: true}
)

// ParamFields lists the parameters in the order that results show them.
var ParamFields = []Field[Params]{
	{"R0", "basic reproduction number", Range{Lo: 0, Hi: 100, OpenLo: true}, func(p *Params) *float64 { return &p.R0 }},
	{"r", "relative bites on high-risk people", positive, func(p *Params) *float64 { return &p.R }},
	{"k1", "share of people at low risk", insideTheOne, func(p *Params) *float64 { return &p.K1 }},
	{"eta_post", "stage 1 detection rate from 1998", dailyRate, func(p *Params) *float64 { return &p.EtaPost }},
	{"gamma_post", "stage 2 exit rate from 1998", positiveShare, func(p *Params) *float64 { return &p.GammaPost }},
	{"b_gamma_pre", "relative stage 2 exit rate before 1998", positive, func(p *Params) *float64 { return &p.BGammaPre }},
	{"gamma_pre", "stage 2 exit rate before 1998", positiveShare, func(p *Params) *float64 { return &p.GammaPre }},
	{"spec", "specificity of active screening", share, func(p *Params) *float64 { return &p.Spec }},
	{"b_spec", "relative specificity of the MSF algorithm", share, func(p *Params) *float64 { return &p.BSpec }},
	{"u", "share of stage 2 exits reported", share, func(p *Params) *float64 { return &p.U }},
	{"d_change", "midpoint year of improved passive detection", Range{Lo: 1800, Hi: 2400}, func(p *Params) *float64 { return &p.DChange }},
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
