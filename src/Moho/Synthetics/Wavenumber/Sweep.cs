using System.Numerics;
using System.Runtime.CompilerServices;

namespace Moho.Synthetics.Wavenumber;

/// <summary>
/// Kennett's recursion. It walks from the free surface or the half-space towards the source, and holds the reflection matrix of
/// all that it has passed. Only decaying exponentials arise, so it is stable at any frequency and thickness.
/// </summary>
internal sealed class Sweep
{
    private PlaneWaves material = null!;
    private MatrixLanes evenField;
    private MatrixLanes oddField;
    private MatrixLanes halfTransmission;
    private MatrixLanes receiverEven;
    private MatrixLanes receiverOdd;

    // The outgoing waves at the receiver for unit outgoing waves here.
    private MatrixLanes transfer;
    private bool hasReceiver;

    public MatrixLanes Reflection;

    /// <summary>Half the waves that unit waves send across the boundary last crossed.</summary>
    public ref readonly MatrixLanes HalfTransmission => ref halfTransmission;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StartInHalfSpace(PlaneWaves halfSpace)
    {
        material = halfSpace;
        hasReceiver = false;
        Reflection = default;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StartAtFreeSurface(PlaneWaves top)
    {
        // A vacuum allows any motion and no stress.
        material = top;
        hasReceiver = false;
        evenField = oddField = default;
        evenField.B = oddField.A = ComplexLanes.One;
        top.Match(evenField, oddField, out Reflection, out halfTransmission);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PlaceReceiver()
    {
        material.Fields(Reflection, out receiverEven, out receiverOdd);
        hasReceiver = true;
        transfer = default;
        transfer.A = ComplexLanes.One;
        transfer.D = material.IsFluid ? default : ComplexLanes.One;
    }

    /// <summary>Crosses into a medium, unless already in it, and then through this thickness of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(PlaneWaves next, double thicknessKm)
    {
        if (next != material)
        {
            Cross(next);
        }

        if (thicknessKm > 0)
        {
            var p = next.VerticalP.Decay(thicknessKm);
            Delay(p, next.IsFluid ? default : next.VerticalS.Decay(thicknessKm));
        }
    }

    /// <summary>What the receiver records when these P and S potentials set out from here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(in ComplexLanes p, in ComplexLanes s, bool isAbove, out Response response)
    {
        ComplexLanes first = ComplexLanes.Dot(transfer.A, p, transfer.B, s), second = ComplexLanes.Dot(transfer.C, p, transfer.D, s);
        var outward = ComplexLanes.Dot(receiverOdd.A, first, receiverOdd.B, second);
        response.Up = isAbove ? outward : -outward;
        response.Radial = ComplexLanes.Dot(receiverEven.A, first, receiverEven.B, second);
        response.Pressure = -ComplexLanes.Dot(receiverEven.C, first, receiverEven.D, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void Cross(PlaneWaves next)
    {
        material.Fields(Reflection, out evenField, out oddField);
        next.Match(evenField, oddField, out Reflection, out halfTransmission);
        material = next;
        if (hasReceiver)
        {
            MatrixLanes.Multiply(transfer, halfTransmission, out var half);
            var two = new Vector<double>(2);
            transfer.A = half.A * two;
            transfer.B = half.B * two;
            transfer.C = half.C * two;
            transfer.D = half.D * two;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Delay(in ComplexLanes p, in ComplexLanes s)
    {
        var converted = p * s;
        Reflection.A *= p * p;
        Reflection.B *= converted;
        Reflection.C *= converted;
        Reflection.D *= s * s;
        if (hasReceiver)
        {
            transfer.A *= p;
            transfer.B *= s;
            transfer.C *= p;
            transfer.D *= s;
        }
    }
}

/// <summary>The motion and pressure at the receiver, before the sum over wavenumbers.</summary>
internal struct Response
{
    public ComplexLanes Up;
    public ComplexLanes Radial;
    public ComplexLanes Pressure;
}
