<?xml version="1.0"?>
<!--
  The holonomic disc of the PIPC paper (Mukadam, Cheng, Yan and Boots, 2017): radius 0.5 m, at
  height 0, on two prismatic joints. The masses and efforts are ours; the paper gives none.
-->
<robot name="planar">
  <material name="blue"><color rgba="0.15 0.4 0.75 1"/></material>

  <link name="world"/>

  <!-- Simulators drop a moving link that has no mass. -->
  <link name="carriage">
    <inertial>
      <origin xyz="0 0 0"/><mass value="1"/>
      <inertia ixx="0.01" iyy="0.01" izz="0.01" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="x" type="prismatic">
    <parent link="world"/><child link="carriage"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit lower="-10000" upper="10000" velocity="2.5" effort="500"/>
  </joint>

  <!-- At height 0 the sphere is the disc. -->
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0"/><mass value="10"/>
      <inertia ixx="0.6583" iyy="0.6583" izz="1.25" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.5"/></geometry></collision>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.5" length="0.2"/></geometry><material name="blue"/></visual>
  </link>
  <joint name="y" type="prismatic">
    <parent link="carriage"/><child link="base_link"/>
    <origin xyz="0 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-10000" upper="10000" velocity="2.5" effort="500"/>
  </joint>

  <!-- What URDF has no field for: see docs/robots.md. Other tools ignore this element. -->
  <pipc version="1" tip="base_link" pairs="listed">
    <joint name="x" acceleration="5"/>
    <joint name="y" acceleration="5"/>
    <sphere link="base_link" xyz="0 0 0" radius="0.5"/>
  </pipc>
</robot>
