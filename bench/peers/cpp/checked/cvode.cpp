// CVODE, one set at a time, with one solver kept for the whole sweep. Build with -DMETHOD=CV_BDF for Newton's
// iteration with the exact Jacobian, or -DMETHOD=CV_ADAMS for fixed-point iteration.
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include "solver.hpp"

static int give_rates(double t, N_Vector y, N_Vector slope, void* p) {
    rates<double>(t, NV_DATA_S(y), static_cast<double*>(p), NV_DATA_S(slope));
    return 0;
}

static int give_jacobian(double t, N_Vector y, N_Vector, SUNMatrix matrix, void* p, N_Vector, N_Vector, N_Vector) {
    jacobian_by_columns<double>(t, NV_DATA_S(y), static_cast<double*>(p), SM_DATA_D(matrix));
    return 0;
}

SOLVER(solve) {
    FlushToZero flush;
    sundials::Context context;
    Output state{};
    double p[coefficients];
    N_Vector y = N_VMake_Serial(states, state.data(), context);
    SUNMatrix matrix = SUNDenseMatrix(states, states, context);
    SUNLinearSolver dense = SUNLinSol_Dense(y, matrix, context);
    SUNNonlinearSolver fixed_point = SUNNonlinSol_FixedPoint(y, 0, context);

    void* solver = CVodeCreate(METHOD, context);
    CVodeInit(solver, give_rates, 0, y);
    CVodeSetUserData(solver, p);
    CVodeSStolerances(solver, rtol, atol);
    CVodeSetMaxNumSteps(solver, most_steps);
    CVodeSetErrFile(solver, nullptr);
    if (METHOD == CV_BDF) {
        CVodeSetLinearSolver(solver, dense, matrix);
        CVodeSetJacFn(solver, give_jacobian);
    } else {
        CVodeSetNonlinearSolver(solver, fixed_point);
    }

    for (long row = 0; row < count; row++) {
        state = std::to_array(inputs[row].start);
        double t = 0;
        for (int piece = 0; piece < pieces; piece++) {
            std::copy_n(inputs[row].p[piece], coefficients, p);
            CVodeReInit(solver, t, y);
            CVodeSetStopTime(solver, piece_ends[piece]);
            CVode(solver, piece_ends[piece], y, &t, CV_NORMAL);
        }
        outputs[row] = state;
    }

    CVodeFree(&solver);
    SUNNonlinSolFree(fixed_point);
    SUNLinSolFree(dense);
    SUNMatDestroy(matrix);
    N_VDestroy(y);
}
