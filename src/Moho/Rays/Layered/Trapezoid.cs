using System.Runtime.CompilerServices;

namespace Moho.Rays.Layered;

/// <summary>A quantity that is linear across a trapezoid: its value at the left side, and its change per km.</summary>
internal readonly record struct Ramp(double Start, double Slope)
{
    public static Ramp Between(double start, double end, double widthKm) => new(start, (end - start) / widthKm);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double fromLeftKm) => double.MultiplyAddEstimate(Slope, fromLeftKm, Start);
}

/// <summary>The part of a layer between two vertical cuts, inside which the velocity is smooth.</summary>
internal readonly struct Trapezoid
{
    public readonly double LeftKm;
    public readonly double WidthKm;
    public readonly Ramp Top;
    public readonly Ramp Bottom;
    public readonly Ramp TopVelocity;

    /// <summary>The bottom velocity less the top one.</summary>
    public readonly Ramp Rise;

    public readonly bool IsAbsent;

    public Trapezoid(double leftKm, double widthKm, Ramp top, Ramp bottom, Ramp topVelocity, Ramp rise, bool isAbsent)
    {
        (LeftKm, WidthKm, Top, Bottom, TopVelocity, Rise, IsAbsent) = (leftKm, widthKm, top, bottom, topVelocity, rise, isAbsent);
    }

    public double TopAt(double xKm) => Top.At(xKm - LeftKm);

    public double BottomAt(double xKm) => Bottom.At(xKm - LeftKm);

    /// <summary>How far down the layer a point lies, from 0 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Fraction(double xKm, double depthKm)
    {
        double top = Top.At(xKm - LeftKm), bottom = Bottom.At(xKm - LeftKm);
        return double.MinNative(double.MaxNative((depthKm - top) / double.MaxNative(bottom - top, 1e-30), 0), 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Velocity(double xKm, double depthKm) => TopVelocity.At(xKm - LeftKm) + Rise.At(xKm - LeftKm) * Fraction(xKm, depthKm);

    /// <summary>The P velocity with its derivatives along x and z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double V, double Dx, double Dz) Field(double xKm, double depthKm)
    {
        var across = xKm - LeftKm;
        var top = Top.At(across);
        var perThickness = 1 / double.MaxNative(Bottom.At(across) - top, 1e-9);
        var fraction = double.MinNative(double.MaxNative((depthKm - top) * perThickness, 0), 1);
        var rise = Rise.At(across);
        var vertical = rise * perThickness;
        var tilt = Top.Slope + (Bottom.Slope - Top.Slope) * fraction;
        return (TopVelocity.At(across) + rise * fraction, TopVelocity.Slope + Rise.Slope * fraction - vertical * tilt, vertical);
    }
}
