namespace Moho.Geodesy;

/// <summary>A position on a survey's flat map.</summary>
public readonly record struct MapPoint(double EastKm, double NorthKm)
{
    public double DistanceKm(MapPoint other) => double.Hypot(other.EastKm - EastKm, other.NorthKm - NorthKm);
}
