/* mojiconv. The header of GNU's libcharset, whose functions the next one declares. MIT OR Apache-2.0. */

#ifndef _LIBCHARSET_H
#define _LIBCHARSET_H

#include "localcharset.h"

#endif
