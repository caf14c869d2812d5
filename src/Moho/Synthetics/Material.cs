using System.Numerics;

namespace Moho.Synthetics;

/// <summary>Uniform rock or fluid. A quality factor of infinity means no attenuation.</summary>
internal sealed record Material(double VpKmS, double VsKmS, double DensityGCm3, double Qp = double.PositiveInfinity, double Qs = double.PositiveInfinity)
{
    public bool IsFluid => VsKmS == 0;

    public double SlowestKmS => IsFluid ? VpKmS : VsKmS;

    public double VelocityOf(bool isS) => isS ? VsKmS : VpKmS;

    /// <summary>The term that, divided by Q, is the relative change of velocity under constant Q, for time dependence exp(iωt).</summary>
    public static Complex Dispersion(Complex omega, double referenceHz) => Complex.Log(Complex.ImaginaryOne * omega / (2 * Math.PI * referenceHz)) / Math.PI;
}
