// Copies the kept part of a tile from the bound target into the whole picture.
#pragma once

#include "gpu/renderer.h"
#include "gpu/tiles.h"

// Both reuse what is there if it has the right size.
bool readback_prepare_color(const Frame *frame, Image *image, Error *error);
bool readback_prepare_data(const Frame *frame, DataImages *data, Error *error);

bool readback_color(const Tile *tile, Image *image, Error *error);
bool readback_data(const Tile *tile, DataImages *data, Error *error);
