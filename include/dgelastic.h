/* libdgelastic: elastic waves by spectral and discontinuous Galerkin elements.
 * dgelastic/base.h states the rules that every function follows. */
#ifndef DGELASTIC_H
#define DGELASTIC_H

/* The ground. */
#include "dgelastic/base.h"
#include "dgelastic/context.h"
#include "dgelastic/projection.h"
#include "dgelastic/text.h"

/* The problem. */
#include "dgelastic/earthquake.h"
#include "dgelastic/forcing.h"
#include "dgelastic/grid.h"
#include "dgelastic/ground.h"
#include "dgelastic/material.h"
#include "dgelastic/mesh.h"
#include "dgelastic/model.h"
#include "dgelastic/signal.h"

/* Its discretisation. */
#include "dgelastic/field.h"
#include "dgelastic/form.h"
#include "dgelastic/matrix.h"
#include "dgelastic/space.h"

/* Solving it. */
#include "dgelastic/checkpoint.h"
#include "dgelastic/coupler.h"
#include "dgelastic/integrator.h"
#include "dgelastic/solver.h"

/* Its results. */
#include "dgelastic/gradient.h"
#include "dgelastic/probe.h"
#include "dgelastic/reaction.h"
#include "dgelastic/recorder.h"
#include "dgelastic/sac.h"
#include "dgelastic/shaking.h"
#include "dgelastic/snapshot.h"
#include "dgelastic/stations.h"
#include "dgelastic/surface.h"

/* Their accuracy. */
#include "dgelastic/adapter.h"
#include "dgelastic/dispersion.h"
#include "dgelastic/estimator.h"

#endif
