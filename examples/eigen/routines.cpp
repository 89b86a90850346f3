// Eigen's decompositions behind a C interface. Each returns 0, or Eigen's code of a failure.
#include <Eigen/Dense>

using namespace Eigen;

// A column-major array that the caller owns. A vector has one column.
struct View {
    double* data;
    Index rows, columns;
    Map<MatrixXd> operator*() const { return {data, rows, columns}; }
};

// Each decomposition is of a MatrixXd, so that its templates are compiled once.
static MatrixXd copy(View A) { return *A; }

template <class QR>
static int thin_factors(const QR& qr, View Q, View R) {
    *Q = qr.householderQ() * MatrixXd::Identity(Q.rows, Q.columns);
    *R = qr.matrixQR().topRows(R.rows).template triangularView<Upper>();
    return 0;
}

template <class SVD>
static int thin_svd(View A, View U, View s, View Vh) {
    SVD svd(copy(A), ComputeThinU | ComputeThinV);
    if (svd.info() != Success) return svd.info();
    *U = svd.matrixU();
    *s = svd.singularValues();
    *Vh = svd.matrixV().transpose();
    return 0;
}

extern "C" {

int llt(View A, View L) {
    LLT<MatrixXd> factors(copy(A));
    *L = factors.matrixL();
    return factors.info();
}

int inverse_3x3(View A, View X) {
    *X = Matrix3d(Matrix3d(*A).inverse());
    return 0;
}

// -DBRIEF leaves out the rest, which takes most of the time to compile.
#ifndef BRIEF

int partial_piv_lu(View A, View b, View x) {
    *x = copy(A).partialPivLu().solve(copy(b));
    return 0;
}

int inverse(View A, View X) {
    *X = copy(A).inverse();
    return 0;
}

int complete_orthogonal(View A, View b, View x) {
    *x = copy(A).completeOrthogonalDecomposition().solve(copy(b));
    return 0;
}

int householder_qr(View A, View Q, View R) { return thin_factors(copy(A).householderQr(), Q, R); }

int self_adjoint(View A, View w, View V) {
    SelfAdjointEigenSolver<MatrixXd> solver(copy(A));
    *w = solver.eigenvalues();
    *V = solver.eigenvectors();
    return solver.info();
}

int bdcsvd(View A, View U, View s, View Vh) { return thin_svd<BDCSVD<MatrixXd>>(A, U, s, Vh); }

int jacobi_svd(View A, View U, View s, View Vh) {
    return thin_svd<JacobiSVD<MatrixXd>>(A, U, s, Vh);
}

#endif
}
