#include <cstdlib>
inline double tune_(const char*n,double d){auto*e=getenv(n);return e?atof(e):d;}
inline double TUNE_A=tune_("TA",10),TUNE_B=tune_("TB",0.01),TUNE_C=tune_("TC",0.0),TUNE_D=tune_("TD",4),TUNE_E=tune_("TE",200),TUNE_F=tune_("TF",3),TUNE_G=tune_("TG",1);
