// Package analysis is the vocabulary that Graunt's readers, methods and studies
// share: places, sexes, age groups, calendars, and the [Table] of deaths and
// population.
//
// Two rules hold throughout. A missing number is NaN, never zero. A warning is
// a [Note] that travels inside the result it concerns.
package analysis
