// The moment of a scene that a frame shows.
#pragma once

// Which picture of a scene is meant.
typedef struct {
    double time; // seconds
    // On a turntable, the camera is the one of `camera_time`, carried `turn` degrees round its
    // target.
    double camera_time, turn;
} Moment;

static inline Moment moment_at(double time) {
    return (Moment){time, time, 0};
}
