package input

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	// listItem is a quoted text, in which two quotes stand for one, or else all up to the next comma.
	listItem = regexp.MustCompile(`^\s*(?:"((?:[^"]|"")*)"|“([^”]*)”)\s*(?:,|$)|^([^,]*)(?:,|$)`)

	beforeThousands = regexp.MustCompile(`(^|[^\pL0-9])[0-9]{1,3}$`)
	thousands       = regexp.MustCompile(`^[0-9]{3}($|[^0-9])`)
	digitThenText   = regexp.MustCompile(`^[0-9]+[^0-9.]`)
)

// item is one of a list's. bare is what was typed, unless that was in quotes.
type item struct{ text, bare string }

func items(typed string) (list []item) {
	if strings.TrimSpace(typed) == "" {
		return nil
	}
	for more := true; more; {
		parts := listItem.FindStringSubmatch(typed)
		list = append(list, item{Trim(strings.ReplaceAll(parts[1], `""`, `"`) + parts[2] + parts[3]), parts[3]})
		typed, more = typed[len(parts[0]):], strings.HasSuffix(parts[0], ",")
	}
	return list
}

// Split reads names with commas between. A comma within double quotes parts nothing. Nothing typed is no names.
func Split(typed string) (names []string) {
	for _, item := range items(typed) {
		names = append(names, item.text)
	}
	return names
}

// List is Split for new names, which nothing else will check. It refuses a comma that may belong to a name.
func List(typed string) ([]string, error) {
	list := items(typed)
	for i, item := range list {
		if strings.HasPrefix(item.text, `"`) && strings.Count(item.bare, `"`)%2 == 1 {
			return nil, fmt.Errorf("the quote before %.60q is not closed at the end of its name", item.text[1:])
		}
		if i > 0 && withinNumber(list[:i], item.bare) {
			return nil, fmt.Errorf("the comma in %.60q may be part of a number; leave it out, or put a space after it if it parts two names",
				list[i-1].bare+","+item.bare)
		}
	}
	return Split(typed), nil
}

// withinNumber tells "1,000 seats" and "2,5%" from "100,200" and "1,2,3 or more".
func withinNumber(before []item, right string) bool {
	left := strings.TrimLeft(before[len(before)-1].bare, " ")
	if beforeThousands.MatchString(left) && thousands.MatchString(right) {
		return right[0] == '0' || !isDigits(left) || !isDigits(right)
	}
	counting := len(before) > 1 && isDigits(before[len(before)-2].text)
	return isDigits(left) && digitThenText.MatchString(right) && !counting
}
