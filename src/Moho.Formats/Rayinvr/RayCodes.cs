using Moho.Rays.Layered;

namespace Moho.Formats.Rayinvr;

/// <summary>RAYINVR's ray codes: L.1 turns in layer L, L.2 reflects from its bottom and L.3 is the head wave there.</summary>
internal static class RayCodes
{
    /// <param name="reflector">A floating reflector counted from 1, or 0 for none.</param>
    public static RayGroup? Parse(double code, int reflector) => (code is >= 1 and < 1e4 ? Math.Round(code % 1 * 10, 3) : -1) switch
    {
        0 or 1 or 2 or 3 when reflector > 0 => new(PathKind.Floating, reflector - 1),
        0 or 1 => new(PathKind.Turning, (int)code - 1),
        2 => new(PathKind.Reflected, (int)code - 1),
        3 => new(PathKind.Head, (int)code - 1),
        _ => null,
    };

    /// <summary>A code that joins a head wave with other groups is a first arrival, which carries on as a diffraction where the head wave cannot leave its boundary.</summary>
    public static PhaseDefinition Phase(string name, IReadOnlyList<RayGroup> groups, int? code) =>
        new(name, groups) { Code = code, LeastTime = groups.Count > 1 && groups.Any(group => group.Kind == PathKind.Head) };

    public static string Format(RayGroup group) => group.Kind switch
    {
        PathKind.Turning => $"{group.Index + 1}.1",
        PathKind.Reflected => $"{group.Index + 1}.2",
        PathKind.Head => $"{group.Index + 1}.3",
        _ => "1.0",
    };

    public static int ReflectorOf(RayGroup group) => group.Kind == PathKind.Floating ? group.Index + 1 : 0;
}
