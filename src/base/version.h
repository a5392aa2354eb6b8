#pragma once

#define GNOMON_VERSION "0.1.0"
