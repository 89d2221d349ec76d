package delimited

import "strings"

// looksLikeFormula is true for text that a spreadsheet would compute. It stays
// true when apostrophes are put in front, so that unguard undoes guard exactly.
func looksLikeFormula(s string) bool {
	s = strings.TrimLeft(s, "' \t\r\n")
	return s != "" && strings.IndexByte("=+-@", s[0]) >= 0 || isErrorValue(s)
}

// isErrorValue knows what a spreadsheet exports for a formula that failed. As a
// tool's name it would put all such rows in conflict.
func isErrorValue(s string) bool {
	switch s {
	case "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!":
		return true
	}
	return false
}

// guard keeps a spreadsheet from taking text for a formula.
func guard(s string) string {
	if looksLikeFormula(s) {
		return "'" + s
	}
	return s
}

// unguard also reads ="0042", with which other programs keep leading zeros.
func unguard(s string) string {
	if strings.HasPrefix(s, "'") && looksLikeFormula(s) {
		return s[1:]
	}
	if strings.HasPrefix(s, `="`) {
		if text, rest, ok := Unquote(s[1:]); ok && rest == "" {
			return strings.TrimSpace(text)
		}
	}
	return s
}
