// Makes one thread read and write numbers with a decimal point, whatever its host has chosen.
#pragma once

#include <locale.h>

// Switches this thread to the "C" locale. Pass the result to uselocale to switch back.
locale_t c_locale_enter(void);
