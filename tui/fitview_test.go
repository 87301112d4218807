package tui

var fitScreens = map[string]screen{
	"fit": {keys: "5", simulated: true, shows: []string{
		`╭ active cases, predicted`, `╭ passive cases, predicted`, `\d counts surprise`,
		`\d screened · (new )?infections`, `active \d+, model .*passive \d+, model`,
	}},
	"fit-fitted": {keys: "5 f", simulated: true, shows: []string{
		`╭ active cases, fitted`, `╭ passive cases, fitted`, `active \d+, model .*passive \d+, model`,
	}},
	"fit-infections": {keys: "5 down left", simulated: true, shows: []string{
		`╭ people screened`, `╭ new infections`,
	}},
	"fit-priors": {keys: "5 i", simulated: true, shows: []string{
		`PEoT by 2030 is \d`, `╭ what the data decide`, `▸R0 .*(data|both|prior) .*±.*±`, `posterior +1\.\d+ \(`,
	}},
	"fit-evidence": {keys: "5 e", simulated: true, shows: []string{
		`╭ evidence`, `log evidence +weight`, `▸.* -\d+\.\d\d ± 0\.\d\d +\S+%`,
	}},
}
