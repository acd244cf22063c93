#pragma once

#include "linalg/qr.hpp"
