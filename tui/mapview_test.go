package tui

var mapScreens = map[string]screen{}
