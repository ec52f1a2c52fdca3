// Boost.odeint's controlled dopri5 on a std::array, one set at a time.
#include <boost/numeric/odeint/algebra/array_algebra.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_runge_kutta_dopri5.hpp>

#include "solver.hpp"

namespace odeint = boost::numeric::odeint;
using Dopri5 = odeint::runge_kutta_dopri5<Output, double, Output, double, odeint::array_algebra>;

// Left to themselves, the compilers keep calls to odeint's layers in the loop.
__attribute__((flatten)) static Output run(const Input& input, double rtol, double atol) {
    Output y = std::to_array(input.start);
    double t = 0, h = first_step;
    for (int piece = 0; piece < pieces; piece++) {
        auto stepper = odeint::make_controlled<Dopri5>(atol, rtol);
        auto system = [p = input.p[piece]](const Output& y, Output& slope, double t) {
            rates(t, y.data(), p, slope.data());
        };
        for (int attempts = 0; attempts < most_steps && t < piece_ends[piece]; attempts++) {
            // A step that is cut short by the end of a piece must not shorten the next piece's first.
            double step = std::min(h, piece_ends[piece] - t);
            stepper.try_step(system, y, t, step);
            h = t < piece_ends[piece] ? step : h;
        }
    }
    return y;
}

SOLVER(solve) {
    FlushToZero flush;
    for (long row = 0; row < count; row++) {
        outputs[row] = run(inputs[row], rtol, atol);
    }
}
