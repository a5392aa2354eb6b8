// Settings for malloc that suit a short, memory-hungry process.
#pragma once

// Call it first thing in main. It changes speed only.
void heap_tune(void);
