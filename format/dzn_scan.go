package format

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// dznScanner cuts MiniZinc data into words, numbers and signs.
type dznScanner struct {
	text []byte
	// token starts at start, and is empty at the end of the text.
	token []byte
	start int
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isLetter(c byte) bool { return c == '_' || c|0x20 >= 'a' && c|0x20 <= 'z' }

func (s *dznScanner) is(token string) bool { return string(s.token) == token }

func (s *dznScanner) isWord() bool { return len(s.token) > 0 && isLetter(s.token[0]) }

func (s *dznScanner) isNumber() bool {
	return len(s.token) > 0 && (isDigit(s.token[0]) || len(s.token) > 1 && isDigit(s.token[1]) && !s.isWord())
}

// peek is the byte at i, or 0 past the end.
func (s *dznScanner) peek(i int) byte {
	if i < len(s.text) {
		return s.text[i]
	}
	return 0
}

// advance moves to the next token. A comment without an end is the token "/*".
func (s *dznScanner) advance() {
	s.start = s.skipSpace(s.start + len(s.token))
	end := s.start
	switch c, next := s.peek(end), s.peek(end+1); {
	case isDigit(c) || (c == '-' || c == '+') && isDigit(next):
		end = s.numberEnd(end + 1)
	case isLetter(c):
		for isLetter(s.peek(end)) || isDigit(s.peek(end)) {
			end++
		}
	case c == '.' && next == '.', c == '/' && next == '*':
		end += 2
	default:
		_, size := utf8.DecodeRune(s.text[end:])
		end += size
	}
	s.token = s.text[s.start:end]
}

// numberEnd takes letters in too, so that 12abc is one wrong number.
func (s *dznScanner) numberEnd(i int) int {
	for ; ; i++ {
		switch c := s.peek(i); {
		case isDigit(c), isLetter(c):
		case c == '.' && s.peek(i+1) != '.':
		case (c == '-' || c == '+') && s.text[i-1]|0x20 == 'e':
		default:
			return i
		}
	}
}

func (s *dznScanner) skipSpace(i int) int {
	for i < len(s.text) {
		switch c := s.text[i]; {
		case c == ' ' || c >= '\t' && c <= '\r':
			i++
		case c == '%':
			length := bytes.IndexAny(s.text[i:], "\r\n")
			if length < 0 {
				return len(s.text)
			}
			i += length
		case c == '/' && s.peek(i+1) == '*':
			length := bytes.Index(s.text[i+2:], []byte("*/"))
			if length < 0 {
				return i
			}
			i += length + len("/**/")
		case c >= utf8.RuneSelf:
			r, size := utf8.DecodeRune(s.text[i:])
			if !unicode.IsSpace(r) {
				return i
			}
			i += size
		default:
			return i
		}
	}
	return i
}

// startsLikeDZN tells whether the text starts with an assignment, other than
// the line sep=; of a CSV file.
func startsLikeDZN(text []byte) bool {
	s := dznScanner{text: text}
	if s.advance(); !s.isWord() || bytes.EqualFold(s.token, []byte("sep")) {
		return false
	}
	s.advance()
	return s.is("=")
}
