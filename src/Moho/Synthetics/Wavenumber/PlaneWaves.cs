using System.Numerics;
using System.Runtime.CompilerServices;

namespace Moho.Synthetics.Wavenumber;

/// <summary>
/// The P and SV waves of one medium at one frequency, for a vector of wavenumbers k. With potentials o going out and i coming
/// back, radial motion and normal stress are [-k b; g -2μkb](o + i), and outward motion and shear stress are [-a k; 2μka -g](o - i).
/// Here a and b are the vertical wavenumbers and g = 2μk² - ρω². The split lets the same code look up or down.
/// </summary>
internal sealed class PlaneWaves(Material material)
{
    private Complex pSquared;
    private Complex sSquared;
    private Complex twiceRigidity;
    private Complex inertia;
    private Complex overInertia;
    private MatrixLanes even;
    private MatrixLanes odd;
    private MatrixLanes evenInverse;
    private MatrixLanes oddInverse;

    public bool IsFluid { get; } = material.IsFluid;

    public ComplexLanes VerticalP;

    /// <summary>In a fluid, the same as for P.</summary>
    public ComplexLanes VerticalS;

    /// <summary>ρα², in GPa.</summary>
    public Complex Modulus { get; private set; }

    public void SetFrequency(Complex omega, Complex dispersion)
    {
        Complex vp = material.VpKmS * (1 + dispersion * (1 / material.Qp)), vs = material.VsKmS * (1 + dispersion * (1 / material.Qs));
        pSquared = omega * omega / (vp * vp);
        sSquared = IsFluid ? pSquared : omega * omega / (vs * vs);
        twiceRigidity = 2 * material.DensityGCm3 * vs * vs;
        inertia = material.DensityGCm3 * omega * omega;
        overInertia = 1 / inertia;
        Modulus = material.DensityGCm3 * vp * vp;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetWavenumbers(Vector<double> k)
    {
        ComplexLanes real = new(k, default), squared = new(k * k, default);
        var a = VerticalP = (squared - ComplexLanes.Of(pSquared)).Sqrt();
        var b = VerticalS = (squared - ComplexLanes.Of(sSquared)).Sqrt();
        var shear = ComplexLanes.Of(twiceRigidity) * k;
        var g = shear * k - ComplexLanes.Of(inertia);
        even.A = -real;
        even.B = b;
        even.C = g;
        even.D = -(shear * b);
        odd.A = -a;
        odd.B = real;
        odd.C = shear * a;
        odd.D = -g;
        SetInverses(k, shear, g);
    }

    /// <summary>The motion and stress of unit outgoing P and S (the columns) together with their reflections.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Fields(in MatrixLanes reflection, out MatrixLanes evenField, out MatrixLanes oddField)
    {
        MatrixLanes amplitudes;
        amplitudes.A = ComplexLanes.One + reflection.A;
        amplitudes.B = reflection.B;
        amplitudes.C = reflection.C;
        amplitudes.D = ComplexLanes.One + reflection.D;
        MatrixLanes.Multiply(even, amplitudes, out evenField);
        amplitudes.A = ComplexLanes.One - reflection.A;
        amplitudes.B = -reflection.B;
        amplitudes.C = -reflection.C;
        amplitudes.D = ComplexLanes.One - reflection.D;
        MatrixLanes.Multiply(odd, amplitudes, out oddField);
        if (IsFluid)
        {
            // A fluid has no S wave, but may slip along a boundary: that is its second freedom.
            evenField.B = ComplexLanes.One;
            evenField.D = oddField.B = oddField.D = default;
        }
    }

    /// <summary>
    /// Matches this medium to the fields that the far side of a boundary allows. Gives the reflection matrix on this side, and half
    /// the amplitudes that unit outgoing waves raise on the far side.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Match(in MatrixLanes evenField, in MatrixLanes oddField, out MatrixLanes reflection, out MatrixLanes halfTransmission)
    {
        if (IsFluid)
        {
            MatchFluid(evenField, oddField, out reflection, out halfTransmission);
            return;
        }

        MatrixLanes.Multiply(evenInverse, evenField, out var sum);
        MatrixLanes.Multiply(oddInverse, oddField, out var difference);
        MatrixLanes.Butterfly(sum, difference, out var outgoing, out var returning);
        MatrixLanes.Invert(outgoing, out halfTransmission);
        MatrixLanes.Multiply(returning, halfTransmission, out reflection);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetInverses(Vector<double> k, in ComplexLanes shear, in ComplexLanes g)
    {
        var scale = ComplexLanes.Of(overInertia);
        ComplexLanes overA = VerticalP.Reciprocal() * scale, overB = -(VerticalS.Reciprocal() * scale);
        oddInverse.A = g * overA;
        oddInverse.B = overA * k;
        oddInverse.C = shear * scale;
        oddInverse.D = scale;
        evenInverse.A = -oddInverse.C;
        evenInverse.B = -scale;
        evenInverse.C = g * overB;
        evenInverse.D = overB * k;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MatchFluid(in MatrixLanes evenField, in MatrixLanes oddField, out MatrixLanes reflection, out MatrixLanes halfTransmission)
    {
        // Take the mixture that carries no shear stress. Beyond a fluid or a vacuum that is the first column alone.
        var isShearFree = oddField.D.Re == Vector<double>.Zero && oddField.D.Im == Vector<double>.Zero;
        ComplexLanes first = isShearFree ? ComplexLanes.One : oddField.D, second = -oddField.C;
        var sum = ComplexLanes.Dot(evenField.C, first, evenField.D, second) * evenInverse.B;
        var difference = ComplexLanes.Dot(oddField.A, first, oddField.B, second) * oddInverse.A;
        var scale = (sum + difference).Reciprocal();
        reflection = halfTransmission = default;
        reflection.A = (sum - difference) * scale;
        halfTransmission.A = first * scale;
        halfTransmission.C = second * scale;
    }
}
