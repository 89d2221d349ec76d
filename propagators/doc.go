// Package propagators holds constraints for package engine, one to a file. Each
// explains its inferences, so that the engine can learn from them, and brings a
// checker for the engine's checking mode.
//
// A function posts its constraint on the engine it is given, and keeps no slice
// of its caller. Arguments that it cannot take are reported by the engine's Err.
package propagators
