/* The routes, and their handlers by file. api/openapi.json describes each. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_ROUTES_H
#define LWFR_SERVER_DAEMON_ROUTES_ROUTES_H

#include "server/daemon/http/query.h"
#include "server/daemon/http/reply.h"
#include "server/daemon/http/router.h"
#include "server/daemon/service.h"

extern const Route routes[];

/* submit.c */
Step handle_submit, handle_validate, handle_preview;

/* job.c */
Step handle_read_job;

/* list.c */
Step handle_list;

/* files.c */
Step handle_files, handle_file;

/* log.c */
Step handle_log;

/* control.c */
Step handle_cancel, handle_delete;

/* patch.c */
Step handle_patch;

/* resume.c */
Step handle_resume;

/* archive.c */
Step handle_archive;

/* frames.c */
Step handle_frames, handle_frame;

/* frames_netcdf.c */
Step handle_frames_netcdf;

/* study.c */
Step handle_read_study, handle_study_table, handle_study_list;

/* study_archive.c */
Step handle_study_archive;

/* events.c */
Step handle_events;

/* session.c */
Step handle_session, handle_sign_in, handle_sign_out;

/* metrics.c */
Step handle_metrics;

/* dashboard.c */
Step handle_asset;

/* documents.c */
Step handle_equations, handle_examples, handle_example, handle_schema, handle_openapi;
Step handle_health, handle_readiness, handle_root;

#endif
