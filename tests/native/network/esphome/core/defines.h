#pragma once

#define USE_ETHERNET
