package xlsx

import (
	"bytes"
	"context"
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/dovetail/dovetail/format/internal/sheet"
)

// maxToken caps a tag or a text. Excel's longest cell is far below it.
const maxToken = 1 << 20

// tokens walks XML without a stack of open elements, so nesting costs no memory.
// After an error all its methods do nothing.
type tokens struct {
	ctx     context.Context
	data    []byte
	decoder *xml.Decoder
	count   uint
	// start is the element that was entered last.
	start xml.StartElement
	err   error
}

func newTokens(ctx context.Context, data []byte) *tokens {
	return &tokens{ctx: ctx, data: data, decoder: xml.NewDecoder(bytes.NewReader(data))}
}

// next is nil after an error. The end of the XML is one too, because every
// caller stops at a closing tag before it.
func (x *tokens) next() xml.Token {
	if x.count++; x.count%4096 == 0 && x.err == nil {
		x.err = x.ctx.Err()
	}
	if rest := x.data[x.decoder.InputOffset():]; x.err == nil && len(rest) > maxToken && bytes.IndexByte(rest[1:maxToken], '<') < 0 {
		x.err = fmt.Errorf("the workbook has a text longer than the limit of %d MiB", maxToken>>20)
	}
	if x.err != nil {
		return nil
	}
	token, err := x.decoder.RawToken()
	if err != nil {
		x.err = damaged(err)
		return nil
	}
	return token
}

// enter moves to the next element of a name, or of any for "". It returns false
// at the end of the element within.
func (x *tokens) enter(name, within string) bool {
	for {
		switch token := x.next().(type) {
		case nil:
			return false
		case xml.StartElement:
			if name == "" || token.Name.Local == name {
				x.start = token
				return true
			}
		case xml.EndElement:
			if token.Name.Local == within {
				return false
			}
		}
	}
}

func (x *tokens) attribute(name string) string {
	for _, a := range x.start.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// text reads up to the end of the element that was entered.
func (x *tokens) text() string {
	var text strings.Builder
	for {
		switch token := x.next().(type) {
		case xml.CharData:
			text.Write(token)
		case nil, xml.EndElement:
			return text.String()
		}
	}
}

// richText joins the runs of a string, without its phonetic hints.
func (x *tokens) richText(within string) string {
	var text strings.Builder
	for x.enter("", within) {
		switch x.start.Name.Local {
		case "t":
			text.WriteString(x.text())
		case "rPh":
			for x.enter("", "rPh") {
				x.text()
			}
		}
	}
	return sheet.Trim(unescape(text.String()))
}

// unescape reads _x000D_, in which a workbook writes what XML cannot hold.
func unescape(s string) string {
	const length = len("_x0000_")
	if !strings.Contains(s, "_x") {
		return s
	}
	var units []uint16
	for s != "" {
		if len(s) >= length && s[:2] == "_x" && s[length-1] == '_' {
			if unit, err := strconv.ParseUint(s[2:length-1], 16, 16); err == nil {
				units, s = append(units, uint16(unit)), s[length:]
				continue
			}
		}
		plain := len(s)
		if i := strings.IndexByte(s[1:], '_'); i >= 0 {
			plain = i + 1
		}
		units, s = append(units, utf16.Encode([]rune(s[:plain]))...), s[plain:]
	}
	return string(utf16.Decode(units))
}
