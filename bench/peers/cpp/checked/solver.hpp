// What the rivals that choose their own steps share. Each is a library, which the harness calls through ctypes.
#pragma once

#include <algorithm>
#include <array>

#include "../numbers.hpp"
#include "generated.hpp"  // the model and the explicit tableaux, from peers/checked/cpp_header.py

struct Input {
    double start[states];
    double p[pieces][coefficients];
};

using Output = std::array<double, states>;

// A run that needs more has gone astray at too loose a tolerance, and its wrong answer rules that tolerance out.
constexpr int most_steps = 100'000;
constexpr double first_step = piece_ends[0] / 1000;

// Subnormal numbers are slow. The caller gets its own mode back.
class FlushToZero {
public:
    FlushToZero() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
    ~FlushToZero() { _mm_setcsr(saved); }

private:
    unsigned saved = _mm_getcsr();
};

#define SOLVER(name) extern "C" void name(const Input* inputs, long count, double rtol, double atol, Output* outputs)
