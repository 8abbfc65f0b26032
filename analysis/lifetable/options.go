package lifetable

import (
	"fmt"

	"example.org/graunt/analysis"
)

// Infant names a formula for a₀, the part of their first year that infants who die have lived.
type Infant string

// The formulas. The empty value is AndreevKingkade, which the HMD uses.
const (
	AndreevKingkade Infant = "andreev-kingkade"
	CoaleDemeny     Infant = "coale-demeny"
)

// Options say how long those who die in a group have lived in it.
type Options struct {
	// Sex picks the coefficients for infants and children. For both sexes their mean is taken.
	Sex    analysis.Sex
	Infant Infant
	// MidpointAtOne gives the ages 1–4 half their width, in place of Coale and Demeny's value.
	MidpointAtOne bool
	// Share is the part of its width that every other closed group gets. It is ½ if zero.
	Share float64
}

// Validate reports an unknown formula or an impossible share.
func (o Options) Validate() error {
	if o.Infant != "" && o.Infant != AndreevKingkade && o.Infant != CoaleDemeny {
		return fmt.Errorf("%q is not a formula for infants; choose %s or %s", o.Infant, AndreevKingkade, CoaleDemeny)
	}
	if !(o.Share >= 0 && o.Share <= 1) {
		return fmt.Errorf("the share of a group's width is %v, and must lie between 0 and 1", o.Share)
	}
	return nil
}

// step returns a group's a and q. first is the rate of the table's first group.
func (o Options) step(age analysis.AgeGroup, m, first float64) (a, q float64) {
	n := float64(age.Width())
	switch {
	case age.IsOpen():
		return 1 / m, 1
	case age == analysis.AgeGroup{From: 0, To: 1}:
		a = o.bySex(m, o.infant)
	case age == analysis.AgeGroup{From: 1, To: 5} && !o.MidpointAtOne:
		a = o.bySex(first, child)
	case o.Share > 0:
		a = n * o.Share
	default:
		a = n / 2
	}
	if a*m >= 1 {
		return 1 / m, 1 // all die, which keeps the table's rate equal to m
	}
	return a, min(1, n*m/(1+(n-a)*m))
}

func (o Options) bySex(m0 float64, formula func(m0 float64, male bool) float64) float64 {
	if o.Sex == analysis.Female || o.Sex == analysis.Male {
		return formula(m0, o.Sex == analysis.Male)
	}
	return (formula(m0, false) + formula(m0, true)) / 2
}

// coaleDemenyLimit is the infant death rate from which their values are constant.
const coaleDemenyLimit = 0.107

func (o Options) infant(m0 float64, male bool) float64 {
	if o.Infant == CoaleDemeny {
		switch {
		case male && m0 < coaleDemenyLimit:
			return 0.045 + 2.684*m0
		case male:
			return 0.330
		case m0 < coaleDemenyLimit:
			return 0.053 + 2.800*m0
		}
		return 0.350
	}
	switch {
	case male && m0 < 0.0230:
		return 0.14929 - 1.99545*m0
	case male && m0 < 0.08307:
		return 0.02832 + 3.26021*m0
	case male:
		return 0.29915
	case m0 < 0.01724:
		return 0.14903 - 2.05527*m0
	case m0 < 0.06891:
		return 0.04667 + 3.88089*m0
	}
	return 0.31411
}

func child(m0 float64, male bool) float64 {
	switch {
	case male && m0 < coaleDemenyLimit:
		return 1.651 - 2.816*m0
	case male:
		return 1.352
	case m0 < coaleDemenyLimit:
		return 1.522 - 1.518*m0
	}
	return 1.361
}
