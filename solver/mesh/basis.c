#include "solver/mesh/basis.h"

#include <math.h>

/* The Legendre polynomial on [-1, 1], and in `lower` the one of the degree below. */
static long double legendre(int degree, long double x, long double *lower) {
    long double value = 1;
    *lower = 0;
    for (int n = 1; n <= degree; n++) {
        long double next = ((2 * n - 1) * x * value - (n - 1) * *lower) / n;
        *lower = value;
        value = next;
    }
    return value;
}

void lwfr_gauss_rule(int count, double *nodes, double *weights) {
    for (int p = 0; 2 * p < count; p++) {
        long double x = cos(M_PI * (p + 0.75) / (count + 0.5));
        long double slope = 1;
        for (int iteration = 0; iteration < 8; iteration++) {
            long double lower = 0;
            long double value = legendre(count, x, &lower);
            slope = count * (x * value - lower) / (x * x - 1);
            x -= value / slope;
        }
        nodes[p] = (double)((1 - x) / 2);
        nodes[count - 1 - p] = (double)((1 + x) / 2);
        weights[p] = weights[count - 1 - p] = (double)(1 / ((1 - x * x) * slope * slope));
    }
}

void lwfr_lagrange_values(int count, const double *nodes, double xi, double *values) {
    for (int p = 0; p < count; p++) {
        long double value = 1;
        for (int k = 0; k < count; k++) {
            if (k != p) {
                value *= ((long double)xi - nodes[k]) / ((long double)nodes[p] - nodes[k]);
            }
        }
        values[p] = (double)value;
    }
}

double lwfr_lagrange_slope(int count, const double *nodes, int p, int q) {
    long double sum = 0;
    long double product = 1;
    for (int k = 0; k < count; k++) {
        if (k != q) {
            long double gap = (long double)nodes[q] - nodes[k];
            sum += 1 / gap;
            product *= (k == p ? 1 : (long double)nodes[p] - nodes[k]) / gap;
        }
    }
    return (double)(p == q ? sum : product);
}

double lwfr_legendre_mode(int degree, double xi) {
    long double lower = 0;
    return sqrt(2 * degree + 1) * (double)legendre(degree, 2 * xi - 1, &lower);
}
