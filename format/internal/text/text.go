// Package text turns the bytes of a text file into UTF-8.
package text

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	mark        = "\ufeff"
	replacement = "\ufffd"
)

// KnownEncoding tells whether Decode accepts the label.
func KnownEncoding(label string) bool {
	_, err := htmlindex.Get(label)
	return err == nil
}

// Decode returns the text without its byte-order mark. Such a mark counts
// first, then the label, then the bytes themselves. Text that is no Unicode is
// guessed to be Windows-1252. With an error comes the text before the fault.
func Decode(data []byte, label string) (text []byte, guessed bool, err error) {
	from := marked(data)
	if from == nil && label != "" {
		if from, err = htmlindex.Get(label); err != nil {
			return nil, false, err
		}
	}
	if from == nil {
		from = unmarkedUTF16(data)
	}
	if from == nil && !utf8.Valid(data) && !hasUTF8(data) {
		from, guessed = charmap.Windows1252, true
	}
	var fault int
	if from == nil || from == unicode.UTF8 {
		text, fault = data, firstInvalid(data)
	} else {
		if text, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, false, err
		}
		fault = bytes.Index(text, []byte(replacement))
	}
	// Some programs pad a file, or end it with Ctrl-Z.
	text = bytes.TrimRight(text, "\x00\x1a")
	switch {
	case bytes.IndexByte(text, 0) >= 0:
		return nil, false, errors.New("this is not a text file or an .xlsx workbook; if it is text, give its --encoding")
	case fault >= 0:
		text, err = text[:fault], errors.New("the bytes here do not fit the file's encoding; the file is damaged, or needs another --encoding")
	}
	for bytes.HasPrefix(text, []byte(mark)) {
		text = text[len(mark):]
	}
	return text, guessed, err
}

func marked(data []byte) encoding.Encoding {
	has := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case has(mark):
		return unicode.UTF8
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe"), has("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	return nil
}

// unmarkedUTF16 relies on digits, signs and headings, which make many of the
// high bytes 0 in any script.
func unmarkedUTF16(data []byte) encoding.Encoding {
	start := data[:min(len(data), 1024)]
	var zeros [2]int
	for i, c := range start {
		if c == 0 {
			zeros[i%2]++
		}
	}
	for side, order := range [...]unicode.Endianness{unicode.BigEndian, unicode.LittleEndian} {
		if zeros[side] > len(start)/8 && zeros[side] > 4*zeros[1-side] {
			return unicode.UTF16(order, unicode.IgnoreBOM)
		}
	}
	return nil
}

// hasUTF8 tells whether at least half of the characters beyond ASCII are UTF-8.
// In a code page such sequences are rare, so the file is then UTF-8 with faults.
func hasUTF8(data []byte) bool {
	balance := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
		data = data[size:]
	}
	return balance >= 0
}

func firstInvalid(data []byte) int {
	if utf8.Valid(data) {
		return -1
	}
	for i := 0; ; {
		r, size := utf8.DecodeRune(data[i:])
		if r == utf8.RuneError && size == 1 {
			return i
		}
		i += size
	}
}
