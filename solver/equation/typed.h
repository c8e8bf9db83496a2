/* A typed equation's physics, from the functions that solver/codegen/physics.c has written. */

enum { TYPED = true };

PHYSICS void eq_primitive(THIS, const Real *u, Real *w) {
    typed_primitive(eq->bindings, u, NULL, 0, w);
}

PHYSICS void eq_conserved(THIS, const Real *w, Real *u) {
    typed_conserved(eq->bindings, w, NULL, 0, u);
}

PHYSICS void eq_parts(THIS, const Real *u, PLACE, Real *parts) {
    typed_parts(eq->bindings, u, at, t, parts);
}

PHYSICS Real eq_speed(THIS, const Real *u, PLACE, int axis) {
    Real speed;
    if (axis == 0) {
        typed_speed_x(eq->bindings, u, at, t, &speed);
    } else if (axis == 1) {
        typed_speed_y(eq->bindings, u, at, t, &speed);
    } else {
        typed_speed_z(eq->bindings, u, at, t, &speed);
    }
    return real_abs(speed);
}

PHYSICS void eq_constraints(THIS, const Real *u, Real *values) {
    typed_constraints(eq->bindings, u, NULL, 0, values);
}

PHYSICS Real eq_sensor(THIS, const Real *u) {
    Real sensor;
    typed_sensor(eq->bindings, u, NULL, 0, &sensor);
    return sensor;
}

PHYSICS void eq_size(THIS, const Real *u, Real *size) {
    typed_sizes(eq->bindings, u, NULL, 0, size);
    for (int v = 0; v < NV; v++) {
        size[v] = vec_max(real_abs(u[v]), HAS_SIZES ? size[v] : vec_all(eq->scales.size[v]));
    }
}

/* No potential acts on a typed equation. */
PHYSICS void eq_add_force(THIS, const Real *u, int axis, Real slope, Real *s) {
    (void)u, (void)axis, (void)slope, (void)s;
}
