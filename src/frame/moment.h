// The moment of a scene that a frame shows.
#pragma once

// Selects one picture of a scene.
typedef struct {
    double time; // In seconds.
    // The camera is evaluated at `camera_time`, and is then rotated about its target by
    // `turntable_angle` degrees. Only a turntable uses an angle, or a camera time other than
    // `time`.
    double camera_time, turn;
} Moment;

static inline Moment moment_at(double time) {
    return (Moment){time, time, 0};
}
