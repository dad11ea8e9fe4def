/* libdgelastic: elastic waves by spectral and discontinuous Galerkin elements.
 * dgelastic/base.h states the rules that every function follows. */
#ifndef DGELASTIC_H
#define DGELASTIC_H

#include "dgelastic/adapter.h"
#include "dgelastic/base.h"
#include "dgelastic/checkpoint.h"
#include "dgelastic/context.h"
#include "dgelastic/dispersion.h"
#include "dgelastic/estimator.h"
#include "dgelastic/field.h"
#include "dgelastic/forcing.h"
#include "dgelastic/form.h"
#include "dgelastic/integrator.h"
#include "dgelastic/material.h"
#include "dgelastic/matrix.h"
#include "dgelastic/mesh.h"
#include "dgelastic/model.h"
#include "dgelastic/probe.h"
#include "dgelastic/recorder.h"
#include "dgelastic/sac.h"
#include "dgelastic/signal.h"
#include "dgelastic/snapshot.h"
#include "dgelastic/solver.h"
#include "dgelastic/space.h"

#endif
