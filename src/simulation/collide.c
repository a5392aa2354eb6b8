#include "simulation/collide.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The limit on the impacts that are solved exactly in one step. Any further impacts are resolved as
// resting contacts.
enum { IMPACTS_PER_STEP = 1024, IMPACTS_PER_BODY = 8 };
enum { MAX_SOLVER_ITERATIONS = 100, WALLS = 6 };

// A pile never comes to rest exactly. All bodies go to sleep once none of them has moved by
// SLEEP_DISTANCE times its radius for SLEEP_TIME seconds.
#define SLEEP_DISTANCE 0.02
#define SLEEP_TIME 0.5

// A pair of bodies, or a body and a wall, that are near enough to touch during the step.
typedef struct Contact {
    Body *body, *other; // `other` is NULL for a wall.
    int wall;           // Twice the wall's axis, plus 1 for the high side.
    // The fraction of a correction that `body` takes, by the ratio of the masses.
    double weight;
    double normal[3]; // Points towards `body`.
    double impulse;   // The separating speed that solve_velocities has added so far.
    bool touching;
} Contact;

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void subtract(const double a[3], const double b[3], double out[3]) {
    for (int i = 0; i < 3; i++) {
        out[i] = a[i] - b[i];
    }
}

static void add_scaled(double sum[3], const double vector[3], double scale) {
    for (int i = 0; i < 3; i++) {
        sum[i] += vector[i] * scale;
    }
}

static double mass_of(const Body *body) {
    return body->radius * body->radius * body->radius;
}

bool world_create(World *world, size_t count) {
    world->contacts = calloc(count * (count + 1) / 2 + count * WALLS, sizeof(Contact));
    return world->contacts != NULL;
}

void world_destroy(World *world) {
    free(world->contacts);
    world->contacts = NULL;
}

// Updates the contact's normal, and returns the gap between the two surfaces. The gap is negative
// if they overlap.
static double update_contact(const World *world, Contact *contact) {
    const Body *body = contact->body;
    if (!contact->other) {
        const int axis = contact->wall / 2;
        const double wall = (contact->wall % 2 ? world->high : world->low)[axis];
        return (body->position[axis] - wall) * contact->normal[axis] - body->radius;
    }
    double offset[3];
    subtract(body->position, contact->other->position, offset);
    const double distance = sqrt(dot(offset, offset));
    for (int i = 0; i < 3; i++) {
        contact->normal[i] = distance > 0 ? offset[i] / distance : i == 0;
    }
    return distance - body->radius - contact->other->radius;
}

// The result is negative while the two sides of the contact approach each other.
static double separating_speed(const Contact *contact) {
    return dot(contact->body->velocity, contact->normal) -
           (contact->other ? dot(contact->other->velocity, contact->normal) : 0);
}

// Adds `speed` to the contact's separating speed, conserving the momentum of two bodies.
static void apply_impulse(const Contact *contact, double speed) {
    add_scaled(contact->body->velocity, contact->normal, speed * contact->weight);
    if (contact->other) {
        add_scaled(contact->other->velocity, contact->normal, speed * (contact->weight - 1));
    }
}

// The broad phase: lists every pair that could touch if no body moved further than `travel` plus a
// quarter of its radius. The walls come last, so that the solvers correct for them last.
static void find_contacts(World *world, Body *bodies, size_t count, double travel) {
    world->contact_count = 0;
    for (Body *body = bodies; body < bodies + count; body++) {
        for (Body *other = bodies; other < body; other++) {
            double offset[3];
            subtract(body->position, other->position, offset);
            const double reach = (body->radius + other->radius) * 1.25 + 2 * travel;
            if (dot(offset, offset) < reach * reach) {
                world->contacts[world->contact_count++] = (Contact){
                    body, other, .weight = mass_of(other) / (mass_of(body) + mass_of(other))};
            }
        }
    }
    for (size_t i = 0; i < count * WALLS; i++) {
        Contact contact = {&bodies[i / WALLS], NULL, (int)(i % WALLS), 1};
        contact.normal[contact.wall / 2] = contact.wall % 2 ? -1 : 1;
        if (update_contact(world, &contact) < contact.body->radius * 0.25 + travel) {
            world->contacts[world->contact_count++] = contact;
        }
    }
}

// Returns the speed below which a contact does not bounce. A slower bounce would be over within a
// few steps, and would only show as jitter.
static double resting_speed(const World *world, double acceleration) {
    return 1.5 * acceleration * world->step;
}

static double time_to_wall(const World *world, Contact *contact) {
    const double gap = update_contact(world, contact);
    const double speed = -separating_speed(contact);
    const double acceleration = -dot(world->gravity, contact->normal);
    const double resting = resting_speed(world, fmax(acceleration, 0));
    if (gap <= 0 && speed >= 0) {
        return speed > resting ? 0 : INFINITY;
    }
    // This is the square of the speed at which the body would reach the wall.
    const double squared = speed * speed + 2 * acceleration * fmax(gap, 0);
    if (squared <= resting * resting) {
        return INFINITY;
    }
    // These are two forms of the same root of the quadratic, chosen to avoid cancellation.
    return speed > 0          ? 2 * gap / (speed + sqrt(squared))
           : acceleration > 0 ? (sqrt(squared) - speed) / acceleration
                              : INFINITY;
}

// Gravity accelerates both bodies equally, so their relative motion is a straight line.
static double time_to_body(const Contact *contact, double resting) {
    double offset[3];
    double velocity[3];
    subtract(contact->body->position, contact->other->position, offset);
    subtract(contact->body->velocity, contact->other->velocity, velocity);
    const double closing = -dot(offset, velocity);
    if (closing <= 0) {
        return INFINITY;
    }
    const double radius_sum = contact->body->radius + contact->other->radius;
    const double excess = fmax(dot(offset, offset) - radius_sum * radius_sum, 0);
    const double squared = closing * closing - dot(velocity, velocity) * excess;
    return squared > resting * resting * radius_sum * radius_sum
               ? excess / (closing + sqrt(squared))
               : INFINITY;
}

// Returns the first impact within *time seconds, and sets *time to the time until that impact.
// Returns NULL if there is none.
static Contact *next_impact(const World *world, double *time) {
    // With a restitution of 1, even the gentlest collision of two balls is a bounce.
    const double resting = resting_speed(world, sqrt(dot(world->gravity, world->gravity))) *
                           (world->restitution < 1 ? 1 : 1e-6);
    Contact *first = NULL;
    for (size_t i = 0; i < world->contact_count; i++) {
        Contact *contact = &world->contacts[i];
        const double until =
            contact->other ? time_to_body(contact, resting) : time_to_wall(world, contact);
        if (until < *time) {
            *time = until;
            first = contact;
        }
    }
    return first;
}

static void integrate(const World *world, Body *bodies, size_t count, double time) {
    for (Body *body = bodies; body < bodies + count; body++) {
        add_scaled(body->position, body->velocity, time);
        add_scaled(body->position, world->gravity, time * time / 2);
        add_scaled(body->velocity, world->gravity, time);
    }
}

// Returns an upper bound on the speed of any body during the next `time` seconds, if nothing hits
// it.
static double max_speed(const World *world, const Body *bodies, size_t count, double time) {
    double squared = 0;
    for (size_t i = 0; i < count; i++) {
        const double speed_squared = dot(bodies[i].velocity, bodies[i].velocity);
        squared = speed_squared > squared ? speed_squared : squared;
    }
    return sqrt(squared) + sqrt(dot(world->gravity, world->gravity)) * time;
}

static void integrate_with_impacts(World *world, Body *bodies, size_t count) {
    double remaining = world->step;
    double allowed = -1; // The speed limit that the contact list is valid for.
    for (size_t impacts = 0; impacts < IMPACTS_PER_STEP + IMPACTS_PER_BODY * count; impacts++) {
        const double speed = max_speed(world, bodies, count, remaining);
        if (speed > allowed) {
            allowed = speed * 1.25;
            find_contacts(world, bodies, count, allowed * remaining);
        }
        double time = remaining;
        Contact *impact = next_impact(world, &time);
        if (!impact) {
            break;
        }
        integrate(world, bodies, count, time);
        remaining -= time;
        update_contact(world, impact);
        apply_impulse(impact, -(1 + world->restitution) * separating_speed(impact));
    }
    integrate(world, bodies, count, remaining);
}

// Pushes overlapping bodies apart, and marks the contacts that overlapped as touching.
static void solve_positions(World *world) {
    bool moved = true;
    for (int iteration = 0; moved && iteration < MAX_SOLVER_ITERATIONS; iteration++) {
        moved = false;
        for (size_t i = 0; i < world->contact_count; i++) {
            Contact *contact = &world->contacts[i];
            const double depth = -update_contact(world, contact);
            if (depth > 0) {
                add_scaled(contact->body->position, contact->normal, depth * contact->weight);
                if (contact->other) {
                    add_scaled(contact->other->position, contact->normal,
                               depth * (contact->weight - 1));
                }
                contact->touching = true;
                moved |= depth > contact->body->radius * 1e-7;
            }
        }
    }
}

// Sequential impulses (Catto, "Iterative Dynamics with Temporal Coherence", 2005).
static void solve_velocities(World *world) {
    // A resting contact that opens very slightly still counts as touching. Otherwise it would
    // switch on and off from step to step.
    const double resting = resting_speed(world, sqrt(dot(world->gravity, world->gravity)));
    for (size_t i = 0; i < world->contact_count && world->restitution < 1; i++) {
        Contact *contact = &world->contacts[i];
        contact->touching |= update_contact(world, contact) < contact->body->radius * 0.002 &&
                             separating_speed(contact) > -resting;
    }
    bool changed = true;
    for (int iteration = 0; changed && iteration < MAX_SOLVER_ITERATIONS; iteration++) {
        changed = false;
        for (size_t i = 0; i < world->contact_count; i++) {
            Contact *contact = &world->contacts[i];
            if (contact->touching) {
                const double change = fmax(-separating_speed(contact), -contact->impulse);
                apply_impulse(contact, change);
                contact->impulse += change;
                changed |= fabs(change) * world->step > contact->body->radius * 1e-9;
            }
        }
    }
}

// Clamps the bodies to the box. A body that was pushed far may have reached a wall that was not in
// the contact list.
static void keep_inside(const World *world, Body *bodies, size_t count) {
    for (Body *body = bodies; body < bodies + count; body++) {
        for (int i = 0; i < 3; i++) {
            body->position[i] = fmin(fmax(body->position[i], world->low[i] + body->radius),
                                     world->high[i] - body->radius);
        }
    }
}

void world_separate(World *world, Body *bodies, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = fmax(largest, bodies[i].radius);
        bodies[i].rest_time = 0;
    }
    find_contacts(world, bodies, count, 2 * largest);
    solve_positions(world);
    keep_inside(world, bodies, count);
}

typedef struct {
    double kinetic, potential;
} Energy;

static Energy energy_of(const World *world, const Body *bodies, size_t count) {
    Energy energy = {0};
    for (const Body *body = bodies; body < bodies + count; body++) {
        energy.kinetic += mass_of(body) * dot(body->velocity, body->velocity) / 2;
        energy.potential -= mass_of(body) * dot(body->position, world->gravity);
    }
    return energy;
}

// The contact solvers gain or lose a little energy, which would accumulate when the restitution is
// 1. This rescales the velocities to restore the total energy.
static void restore_energy(const World *world, Body *bodies, size_t count, Energy before) {
    const Energy now = energy_of(world, bodies, count);
    const double wanted = before.kinetic + (before.potential - now.potential);
    // The scale is capped, so that the rounding errors of nearly still bodies are not amplified.
    const double scale = now.kinetic > 0 ? fmin(sqrt(fmax(wanted, 0) / now.kinetic), 1.1) : 1;
    for (size_t i = 0; i < count * 3; i++) {
        bodies[i / 3].velocity[i % 3] *= scale;
    }
}

static void update_rest_times(const World *world, Body *bodies, size_t count) {
    // A body that touches nothing is not at rest, however slowly it moves.
    for (size_t i = 0; i < count; i++) {
        bodies[i].supported = false;
    }
    for (size_t i = 0; i < world->contact_count; i++) {
        const Contact *contact = &world->contacts[i];
        contact->body->supported |= contact->touching;
        if (contact->other) {
            contact->other->supported |= contact->touching;
        }
    }
    for (Body *body = bodies; body < bodies + count; body++) {
        double moved[3];
        subtract(body->position, body->anchor, moved);
        body->rest_time += body->supported ? world->step : 0;
        if (sqrt(dot(moved, moved)) > body->radius * SLEEP_DISTANCE) {
            memcpy(body->anchor, body->position, sizeof body->anchor);
            body->rest_time = 0;
        }
    }
}

void world_step(World *world, Body *bodies, size_t count) {
    bool asleep = true;
    for (size_t i = 0; i < count; i++) {
        asleep &= bodies[i].rest_time >= SLEEP_TIME;
    }
    if (asleep) {
        return;
    }
    const Energy before = energy_of(world, bodies, count);
    integrate_with_impacts(world, bodies, count);
    solve_positions(world);
    solve_velocities(world);
    keep_inside(world, bodies, count);
    if (world->restitution == 1) {
        restore_energy(world, bodies, count, before);
    } else {
        update_rest_times(world, bodies, count);
    }
}
