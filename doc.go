// Package tandem decides where each part of a product is made, by a primary
// and a secondary source, and how it travels. It trades off CO2, cost, time and
// the suppliers' workshare targets.
//
// [Load] a network, then ask for its Pareto [Front], [Solve] it for one set of
// weights, or [Evaluate] a plan of your own. One evaluator judges every plan
// before it is returned, and "optimal" and "infeasible" are said only with a
// proof.
//
// The model is that of Heese et al., "Hybrid Quantum-Classical Optimization
// for Multi-Objective Supply Chain Logistics", arXiv:2602.05364.
package tandem
