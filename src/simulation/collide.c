#include "simulation/collide.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Impacts solved in one step; any more are settled as contacts.
enum { IMPACTS_A_STEP = 1024, IMPACTS_A_BODY = 8 };
enum { SETTLING_ROUNDS = 100, WALLS = 6 };

// A pile never quite settles, so all stop once none has moved by this share of its radius for so
// many seconds.
#define CALM_REACH 0.02
#define CALM_TIME 0.5

// A body and another body or a wall, near enough to touch during the step.
typedef struct Contact {
    Body *body, *other; // `other` is NULL for a wall
    int wall;           // twice its axis, plus 1 for the high side
    double share;       // of a change between the two that falls to `body`
    double normal[3];   // towards `body`
    double push;        // so far, while settling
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

// The distance between the surfaces, below 0 if they overlap. Brings the normal up to date.
static double measure(const World *world, Contact *contact) {
    const Body *body = contact->body;
    if (!contact->other) {
        const int axis = contact->wall / 2;
        const double wall = (contact->wall % 2 ? world->high : world->low)[axis];
        return (body->position[axis] - wall) * contact->normal[axis] - body->radius;
    }
    double apart[3];
    subtract(body->position, contact->other->position, apart);
    const double distance = sqrt(dot(apart, apart));
    for (int i = 0; i < 3; i++) {
        contact->normal[i] = distance > 0 ? apart[i] / distance : i == 0;
    }
    return distance - body->radius - contact->other->radius;
}

// Below 0 while they approach.
static double parting_speed(const Contact *contact) {
    return dot(contact->body->velocity, contact->normal) -
           (contact->other ? dot(contact->other->velocity, contact->normal) : 0);
}

// Adds to their parting speed, and keeps their momentum.
static void kick(const Contact *contact, double speed) {
    add_scaled(contact->body->velocity, contact->normal, speed * contact->share);
    if (contact->other) {
        add_scaled(contact->other->velocity, contact->normal, speed * (contact->share - 1));
    }
}

// Lists all that could touch if no body moved further than `travel` and a quarter of its radius.
// The walls come last, so that they have the last word.
static void find_contacts(World *world, Body *bodies, size_t count, double travel) {
    world->contact_count = 0;
    for (Body *body = bodies; body < bodies + count; body++) {
        for (Body *other = bodies; other < body; other++) {
            double apart[3];
            subtract(body->position, other->position, apart);
            const double reach = (body->radius + other->radius) * 1.25 + 2 * travel;
            if (dot(apart, apart) < reach * reach) {
                world->contacts[world->contact_count++] = (Contact){
                    body, other, .share = mass_of(other) / (mass_of(body) + mass_of(other))};
            }
        }
    }
    for (size_t i = 0; i < count * WALLS; i++) {
        Contact contact = {&bodies[i / WALLS], NULL, (int)(i % WALLS), 1};
        contact.normal[contact.wall / 2] = contact.wall % 2 ? -1 : 1;
        if (measure(world, &contact) < contact.body->radius * 0.25 + travel) {
            world->contacts[world->contact_count++] = contact;
        }
    }
}

// Slower than this, a bounce would be over within a few steps, and would only show as jitter.
static double resting_speed(const World *world, double pull) {
    return 1.5 * pull * world->step;
}

static double time_to_wall(const World *world, Contact *contact) {
    const double gap = measure(world, contact);
    const double speed = -parting_speed(contact);
    const double pull = -dot(world->gravity, contact->normal);
    const double resting = resting_speed(world, fmax(pull, 0));
    if (gap <= 0 && speed >= 0) {
        return speed > resting ? 0 : INFINITY;
    }
    const double squared = speed * speed + 2 * pull * fmax(gap, 0); // the speed at the wall
    if (squared <= resting * resting) {
        return INFINITY;
    }
    // Two forms of one root, so that nothing cancels.
    return speed > 0  ? 2 * gap / (speed + sqrt(squared))
           : pull > 0 ? (sqrt(squared) - speed) / pull
                      : INFINITY;
}

// Both fall alike, so one moves in a straight line as the other sees it.
static double time_to_body(const Contact *contact, double resting) {
    double apart[3];
    double velocity[3];
    subtract(contact->body->position, contact->other->position, apart);
    subtract(contact->body->velocity, contact->other->velocity, velocity);
    const double closing = -dot(apart, velocity);
    if (closing <= 0) {
        return INFINITY;
    }
    const double touch = contact->body->radius + contact->other->radius;
    const double excess = fmax(dot(apart, apart) - touch * touch, 0);
    const double squared = closing * closing - dot(velocity, velocity) * excess;
    return squared > resting * resting * touch * touch ? excess / (closing + sqrt(squared))
                                                       : INFINITY;
}

// The first impact within *time, which becomes the time until it; NULL if there is none.
static Contact *next_impact(const World *world, double *time) {
    // With no loss, even the gentlest meeting of two balls is a bounce.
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

static void fly(const World *world, Body *bodies, size_t count, double time) {
    for (Body *body = bodies; body < bodies + count; body++) {
        add_scaled(body->position, body->velocity, time);
        add_scaled(body->position, world->gravity, time * time / 2);
        add_scaled(body->velocity, world->gravity, time);
    }
}

// The most that any body's speed can be within `time`, if nothing hits it.
static double top_speed(const World *world, const Body *bodies, size_t count, double time) {
    double squared = 0;
    for (size_t i = 0; i < count; i++) {
        const double own = dot(bodies[i].velocity, bodies[i].velocity);
        squared = own > squared ? own : squared;
    }
    return sqrt(squared) + sqrt(dot(world->gravity, world->gravity)) * time;
}

static void fly_and_bounce(World *world, Body *bodies, size_t count) {
    double left = world->step;
    double allowed = -1; // the speed that the contacts were found for
    for (size_t impacts = 0; impacts < IMPACTS_A_STEP + IMPACTS_A_BODY * count; impacts++) {
        const double speed = top_speed(world, bodies, count, left);
        if (speed > allowed) {
            allowed = speed * 1.25;
            find_contacts(world, bodies, count, allowed * left);
        }
        double time = left;
        Contact *impact = next_impact(world, &time);
        if (!impact) {
            break;
        }
        fly(world, bodies, count, time);
        left -= time;
        measure(world, impact);
        kick(impact, -(1 + world->restitution) * parting_speed(impact));
    }
    fly(world, bodies, count, left);
}

// Marks the contacts that had to be pushed.
static void push_apart(World *world) {
    bool moved = true;
    for (int round = 0; moved && round < SETTLING_ROUNDS; round++) {
        moved = false;
        for (size_t i = 0; i < world->contact_count; i++) {
            Contact *contact = &world->contacts[i];
            const double depth = -measure(world, contact);
            if (depth > 0) {
                add_scaled(contact->body->position, contact->normal, depth * contact->share);
                if (contact->other) {
                    add_scaled(contact->other->position, contact->normal,
                               depth * (contact->share - 1));
                }
                contact->touching = true;
                moved |= depth > contact->body->radius * 1e-7;
            }
        }
    }
}

// Sequential impulses (Catto, "Iterative Dynamics with Temporal Coherence", 2005).
static void stop_approaching(World *world) {
    // A resting contact that opens by a hair still counts, or it would come and go.
    const double resting = resting_speed(world, sqrt(dot(world->gravity, world->gravity)));
    for (size_t i = 0; i < world->contact_count && world->restitution < 1; i++) {
        Contact *contact = &world->contacts[i];
        contact->touching |= measure(world, contact) < contact->body->radius * 0.002 &&
                             parting_speed(contact) > -resting;
    }
    bool changed = true;
    for (int round = 0; changed && round < SETTLING_ROUNDS; round++) {
        changed = false;
        for (size_t i = 0; i < world->contact_count; i++) {
            Contact *contact = &world->contacts[i];
            if (contact->touching) {
                const double change = fmax(-parting_speed(contact), -contact->push);
                kick(contact, change);
                contact->push += change;
                changed |= fabs(change) * world->step > contact->body->radius * 1e-9;
            }
        }
    }
}

// A body that was pushed far may have met a wall that was not listed.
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
        bodies[i].calm = 0;
    }
    find_contacts(world, bodies, count, 2 * largest);
    push_apart(world);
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

// Settling gains or loses a little, which would add up where bounces lose nothing.
static void restore_energy(const World *world, Body *bodies, size_t count, Energy before) {
    const Energy now = energy_of(world, bodies, count);
    const double wanted = before.kinetic + (before.potential - now.potential);
    // What is all but still must not have its rounding errors blown up.
    const double scale = now.kinetic > 0 ? fmin(sqrt(fmax(wanted, 0) / now.kinetic), 1.1) : 1;
    for (size_t i = 0; i < count * 3; i++) {
        bodies[i / 3].velocity[i % 3] *= scale;
    }
}

static void note_calm(const World *world, Body *bodies, size_t count) {
    // What touches nothing is not at rest, however slowly it moves.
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
        body->calm += body->supported ? world->step : 0;
        if (sqrt(dot(moved, moved)) > body->radius * CALM_REACH) {
            memcpy(body->anchor, body->position, sizeof body->anchor);
            body->calm = 0;
        }
    }
}

void world_step(World *world, Body *bodies, size_t count) {
    bool asleep = true;
    for (size_t i = 0; i < count; i++) {
        asleep &= bodies[i].calm >= CALM_TIME;
    }
    if (asleep) {
        return;
    }
    const Energy before = energy_of(world, bodies, count);
    fly_and_bounce(world, bodies, count);
    push_apart(world);
    stop_approaching(world);
    keep_inside(world, bodies, count);
    if (world->restitution == 1) {
        restore_energy(world, bodies, count, before);
    } else {
        note_calm(world, bodies, count);
    }
}
